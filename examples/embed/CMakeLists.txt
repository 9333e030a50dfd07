# A project of its own, built against an installed Pando:
#   cmake -S examples/embed -B build-embed -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build-embed
cmake_minimum_required(VERSION 3.25)
project(Embed LANGUAGES CXX)

find_package(Pando 0.1 REQUIRED COMPONENTS xquery actors)

add_executable(embed embed.cpp)
target_link_libraries(embed PRIVATE Pando::actors)

add_executable(engine engine.cpp)
target_link_libraries(engine PRIVATE Pando::xquery)
