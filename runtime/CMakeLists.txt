pando_floor(runtime)
target_link_libraries(pando_runtime PUBLIC Pando::actors PRIVATE CLI11::CLI11)
target_include_directories(pando_runtime SYSTEM PRIVATE ${TOML_INCLUDE_DIR})
set_source_files_properties(command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS PANDO_VERSION="${PROJECT_VERSION}")

add_executable(pando main.cpp)
target_link_libraries(pando PRIVATE Pando::runtime)
# Only the program takes its memory from mimalloc's arenas; the libraries leave that to their host.
if(NOT PANDO_SANITIZE)
  target_link_libraries(pando PRIVATE ${MIMALLOC})
endif()
