pando_floor(index)
target_link_libraries(pando_index
  PUBLIC Pando::xquery
  PRIVATE Boost::headers msgpack OpenSSL::Crypto PkgConfig::LMDB PkgConfig::ZSTD)
