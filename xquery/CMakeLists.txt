pando_floor(xquery)
target_link_libraries(pando_xquery
  PUBLIC fmt::fmt Threads::Threads
  PRIVATE "$<BUILD_INTERFACE:Boost::headers;FastFloat::fast_float;msgpack>"
          ICU::i18n ICU::uc PkgConfig::PCRE2 XercesC::XercesC ZLIB::ZLIB)
