# What Pando::index and Pando::actors link besides. It is installed with PandoConfig.cmake.

find_package(OpenSSL 3 REQUIRED)
pkg_check_modules(HTTPLIB REQUIRED IMPORTED_TARGET cpp-httplib)
pkg_check_modules(LMDB REQUIRED IMPORTED_TARGET lmdb)
pkg_check_modules(ZSTD REQUIRED IMPORTED_TARGET libzstd)

# CAF 0.17 ships no CMake configuration.
find_path(CAF_INCLUDE_DIR caf/actor_system.hpp REQUIRED)
find_library(CAF_CORE caf_core REQUIRED)
find_library(CAF_IO caf_io REQUIRED)
find_library(CAF_OPENSSL caf_openssl REQUIRED)
if(NOT TARGET Pando::caf)
  add_library(Pando::caf INTERFACE IMPORTED)
  target_include_directories(Pando::caf INTERFACE ${CAF_INCLUDE_DIR})
  target_link_libraries(Pando::caf INTERFACE ${CAF_OPENSSL} ${CAF_IO} ${CAF_CORE})
endif()
