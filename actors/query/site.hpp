#pragma once

#include "actors/storage/catalog.hpp"
#include "actors/storage/depot.hpp"

namespace pando::actors {

/// What the threads of a query use of their peer.
struct Site {
  /// For any thread.
  ActorRef peer;
  store::Store& store;
  /// Only for jobs that run in the peer's actor.
  Links& links;
  Membership& membership;
  Depot& depot;
  Catalog& catalog;
};

}  // namespace pando::actors
