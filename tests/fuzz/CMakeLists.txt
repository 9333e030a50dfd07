# pando_fuzzer(NAME LIBRARY) makes fuzz_NAME from NAME.cpp.
function(pando_fuzzer name library)
  if(PANDO_SANITIZE MATCHES "fuzzer")
    add_executable(fuzz_${name} ${name}.cpp)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    # Only libFuzzer gives them a main, but every build keeps them compiling.
    add_library(fuzz_${name} OBJECT ${name}.cpp)
  endif()
  target_link_libraries(fuzz_${name} PRIVATE ${library})
endfunction()

foreach(name batch json query regex)
  pando_fuzzer(${name} Pando::xquery)
endforeach()
pando_fuzzer(block Pando::index)
pando_fuzzer(message Pando::actors)
