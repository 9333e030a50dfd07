add_executable(cases case_file.cpp main.cpp sources.cpp)
target_link_libraries(cases PRIVATE conformance)
pando_test_program(cases)
