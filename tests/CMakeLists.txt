find_package(Catch2 2.13 REQUIRED)
find_library(RAPIDCHECK rapidcheck REQUIRED)

add_library(test_main STATIC main.cpp)
target_link_libraries(test_main PUBLIC Catch2::Catch2 ${RAPIDCHECK})
target_compile_options(test_main PRIVATE -O0)

add_library(test_support STATIC support/documents.cpp support/temporary_folder.cpp)
target_link_libraries(test_support PUBLIC Pando::index)

# pando_test_program(TARGET ARGUMENT...) has CTest run a program that exits with 77 to say "skipped".
function(pando_test_program target)
  add_test(NAME ${target} COMMAND ${target} ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${target} PROPERTIES TIMEOUT 1800 SKIP_RETURN_CODE 77)
endfunction()

add_subdirectory(conformance)
add_subdirectory(case_runner)
add_subdirectory(fuzz)
add_subdirectory(cli)

# pando_tests(FOLDER LIBRARY...) makes the program test_FOLDER from the sources in FOLDER.
function(pando_tests folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test_${folder} ${sources})
  target_link_libraries(test_${folder} PRIVATE test_main ${ARGN})
  # Test code gains nothing from the optimizer, and compiles three times as fast without it.
  target_compile_options(test_${folder} PRIVATE -O0)
  add_test(NAME ${folder} COMMAND test_${folder} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${folder} PROPERTIES TIMEOUT 900 ENVIRONMENT "RC_PARAMS=seed=1")
endfunction()

pando_tests(formats Pando::xquery)
pando_tests(index test_support)
pando_tests(optimizer Pando::index)
pando_tests(model Pando::xquery)
pando_tests(actors Pando::actors test_support)
pando_tests(series Pando::xquery)
pando_tests(sim pando_runtime)
pando_tests(store test_support)
pando_tests(syntax Pando::xquery)
pando_tests(views test_support)
