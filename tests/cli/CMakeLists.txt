# Each test_*.py is one test. They drive the built program, and need only Python's own library.
find_package(Python3 REQUIRED COMPONENTS Interpreter)
file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script ${scripts})
  get_filename_component(module ${script} NAME_WE)
  string(REPLACE "test_" "cli_" name ${module})
  add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest ${module}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900
                       ENVIRONMENT "PANDO=$<TARGET_FILE:pando>;PANDO_SANITIZE=${PANDO_SANITIZE}")
endforeach()
