add_library(conformance STATIC
  canonical_xml.cpp catalog_file.cpp isolation.cpp known_failures.cpp suite.cpp tally.cpp)
target_link_libraries(conformance PUBLIC Pando::xquery)
# The time of a run goes to the engine; the runners compile three times as fast unoptimized.
target_compile_options(conformance PUBLIC -O0)

# pando_suite(NAME) makes the runner NAME from the sources in that folder, and tests with it.
function(pando_suite name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE conformance)
  # Unoptimized and under a sanitizer, a case takes up to a hundred times as long.
  pando_test_program(${name} --known ${CMAKE_CURRENT_SOURCE_DIR}/known-failures.txt
                     --timeout $<IF:$<CONFIG:Release>,30,600>)
endfunction()

pando_suite(qt3)

add_test(NAME qt3_self_test COMMAND qt3 catalog.xml --known must-fail.txt --timeout 2
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/qt3/self-test)
pando_suite(xquts)
