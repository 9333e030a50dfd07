# What Pando::xquery links. It is installed with PandoConfig.cmake.

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(PCRE2 REQUIRED IMPORTED_TARGET libpcre2-8)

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
