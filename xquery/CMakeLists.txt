pando_floor(xquery)
target_link_libraries(pando_xquery
  PUBLIC fmt::fmt Threads::Threads
  PRIVATE Boost::headers FastFloat::fast_float ICU::i18n ICU::uc msgpack PkgConfig::PCRE2
          XercesC::XercesC ZLIB::ZLIB)
