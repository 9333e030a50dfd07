pando_floor(actors)
target_link_libraries(pando_actors
  PUBLIC Pando::index caf
  PRIVATE Boost::headers OpenSSL::SSL)
