# Every library comes from the system; scripts/packages.txt names the Debian 12 packages.

# As shared libraries these two bring in thirty more, and triple the time of a short command.
option(PANDO_QUICK_START "Link Xerces and ICU statically, where that is possible" ON)

include(cmake/engine_libraries.cmake)
include(cmake/peer_libraries.cmake)

# A program that links Pando's libraries needs none of these.
find_package(Boost 1.74 REQUIRED)
find_package(CLI11 2.1 REQUIRED)
find_package(FastFloat REQUIRED)
find_library(MIMALLOC mimalloc REQUIRED)
pkg_check_modules(EDITLINE REQUIRED IMPORTED_TARGET libedit)
# Used as a header, so that no command has to load it.
find_path(TOML_INCLUDE_DIR toml++/toml.h REQUIRED)
find_path(MSGPACK_INCLUDE_DIR msgpack.hpp REQUIRED)
find_path(CODEMIRROR_DIR lib/codemirror.js PATHS /usr/share/javascript/codemirror REQUIRED)

add_library(msgpack INTERFACE)
target_include_directories(msgpack SYSTEM INTERFACE ${MSGPACK_INCLUDE_DIR})
target_compile_definitions(msgpack INTERFACE MSGPACK_NO_BOOST)
