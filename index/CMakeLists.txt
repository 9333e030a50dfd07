pando_floor(index)
target_include_directories(pando_index PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(pando_index
  PUBLIC Pando::xquery
  PRIVATE Boost::headers msgpack OpenSSL::Crypto PkgConfig::HTTPLIB PkgConfig::LMDB PkgConfig::ZSTD)
