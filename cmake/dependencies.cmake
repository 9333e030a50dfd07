# Every library comes from the system; scripts/packages.txt names the Debian 12 packages.

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(Boost 1.74 REQUIRED)
find_package(CLI11 2.1 REQUIRED)
find_package(FastFloat REQUIRED)
find_package(fmt REQUIRED)
find_package(OpenSSL 3 REQUIRED)
find_package(ZLIB REQUIRED)
find_library(MIMALLOC mimalloc REQUIRED)
# Used as a header, so that no command has to load it.
find_path(TOML_INCLUDE_DIR toml++/toml.h REQUIRED)
find_path(MSGPACK_INCLUDE_DIR msgpack.hpp REQUIRED)
pkg_check_modules(HTTPLIB REQUIRED IMPORTED_TARGET cpp-httplib)
pkg_check_modules(LMDB REQUIRED IMPORTED_TARGET lmdb)
pkg_check_modules(PCRE2 REQUIRED IMPORTED_TARGET libpcre2-8)
pkg_check_modules(ZSTD REQUIRED IMPORTED_TARGET libzstd)

# As shared libraries these two bring in thirty more, and triple the time of a short command.
option(PANDO_QUICK_START "Link Xerces and ICU statically, where that is possible" ON)
block()
  if(PANDO_QUICK_START)
    list(PREPEND CMAKE_FIND_LIBRARY_SUFFIXES .a)
  endif()
  find_package(ICU REQUIRED COMPONENTS i18n uc data)
  find_package(XercesC 3.2 REQUIRED)
endblock()
target_link_libraries(XercesC::XercesC INTERFACE ICU::uc)
target_link_libraries(ICU::i18n INTERFACE ICU::uc)
target_link_libraries(ICU::uc INTERFACE ICU::data)

add_library(msgpack INTERFACE)
target_include_directories(msgpack SYSTEM INTERFACE ${MSGPACK_INCLUDE_DIR})
target_compile_definitions(msgpack INTERFACE MSGPACK_NO_BOOST)

# CAF 0.17 ships no CMake configuration.
find_path(CAF_INCLUDE_DIR caf/actor_system.hpp REQUIRED)
find_library(CAF_CORE caf_core REQUIRED)
find_library(CAF_IO caf_io REQUIRED)
find_library(CAF_OPENSSL caf_openssl REQUIRED)
add_library(caf INTERFACE)
target_include_directories(caf SYSTEM INTERFACE ${CAF_INCLUDE_DIR})
target_link_libraries(caf INTERFACE ${CAF_OPENSSL} ${CAF_IO} ${CAF_CORE})
