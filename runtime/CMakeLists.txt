pando_floor(runtime)
target_link_libraries(pando_runtime PUBLIC Pando::actors PRIVATE CLI11::CLI11 OpenSSL::SSL
  PkgConfig::EDITLINE PkgConfig::HTTPLIB)
target_include_directories(pando_runtime SYSTEM PRIVATE ${TOML_INCLUDE_DIR})
set_source_files_properties(command_line.cpp PROPERTIES
  COMPILE_DEFINITIONS PANDO_VERSION="${PROJECT_VERSION}")

# The program carries the console, so that it needs no file and no request beside it.
file(GLOB assets CONFIGURE_DEPENDS console/*.css console/*.html console/*.js console/*.svg http/*.json)
foreach(file lib/codemirror.css lib/codemirror.js mode/xquery/xquery.js addon/edit/matchbrackets.js)
  list(APPEND assets ${CODEMIRROR_DIR}/${file})
endforeach()
add_custom_command(OUTPUT assets.cpp DEPENDS ${assets} ${PROJECT_SOURCE_DIR}/cmake/assets.cmake VERBATIM
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=assets.cpp "-DFILES=${assets}" -P ${PROJECT_SOURCE_DIR}/cmake/assets.cmake)
target_sources(pando_runtime PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/assets.cpp PROPERTIES
  COMPILE_OPTIONS -Wno-overlength-strings)

add_executable(pando main.cpp)
target_link_libraries(pando PRIVATE Pando::runtime)
# Only the program takes its memory from mimalloc's arenas; the libraries leave that to their host.
if(NOT PANDO_SANITIZE)
  target_link_libraries(pando PRIVATE ${MIMALLOC})
  target_compile_definitions(pando PRIVATE PANDO_MIMALLOC)
endif()
