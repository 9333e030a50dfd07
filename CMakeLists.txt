cmake_minimum_required(VERSION 3.25)
project(Pando VERSION 0.1.0 DESCRIPTION "A peer-to-peer XML database" LANGUAGES CXX)

include(cmake/toolchain.cmake)
include(cmake/dependencies.cmake)
include(cmake/floors.cmake)

# Each floor may use only those before it.
add_subdirectory(xquery)
add_subdirectory(index)
add_subdirectory(actors)
add_subdirectory(runtime)

add_subdirectory(packaging)
add_subdirectory(examples)
add_executable(macd_loop EXCLUDE_FROM_ALL benchmarks/macd.cpp)

option(PANDO_TESTS "Build the tests" ON)
if(PANDO_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
