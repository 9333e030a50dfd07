pando_floor(index)
target_link_libraries(pando_index
  PUBLIC Pando::xquery
  PRIVATE "$<BUILD_INTERFACE:Boost::headers;msgpack>"
          OpenSSL::Crypto PkgConfig::HTTPLIB PkgConfig::LMDB PkgConfig::ZSTD)
