pando_floor(actors)
target_link_libraries(pando_actors
  PUBLIC Pando::index Pando::caf
  PRIVATE $<BUILD_INTERFACE:Boost::headers> OpenSSL::SSL)
