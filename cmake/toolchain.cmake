# Language level, warnings, sanitizers, and the tools that make builds quick where they are installed.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_compile_options(-Wall -Wextra -Wpedantic -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # g++ 12 reports overlapping copies in correct std::string code (GCC bug 105329).
  add_compile_options(-Wno-restrict)
  # It takes the members of a std::optional or std::map that has been moved for uninitialized.
  add_compile_options(-Wno-maybe-uninitialized)
  # An item is written as two words. Read back as one vector, it stalls the processor.
  add_compile_options(-fno-tree-slp-vectorize)
endif()

set(PANDO_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize=")
if(PANDO_SANITIZE)
  add_compile_options(-fsanitize=${PANDO_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${PANDO_SANITIZE})
endif()

find_program(CCACHE ccache)
if(CCACHE)
  # Paths relative to the checkout let two checkouts share their cached objects.
  set(CMAKE_CXX_COMPILER_LAUNCHER
      env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1 ${CCACHE})
endif()

find_program(MOLD mold)
if(MOLD)
  add_link_options(-fuse-ld=mold)
endif()
