#pragma once

#include "actors/index/finder.hpp"
#include "actors/query/spools.hpp"
#include "actors/storage/catalog.hpp"
#include "actors/storage/depot.hpp"

namespace pando::active {
class Experience;
class Gateway;
}  // namespace pando::active

namespace pando::actors {

class BlockCache;
class Board;
class Directory;
class Keeper;

/// What the threads of a query use of their peer.
struct Site {
  /// For any thread.
  ActorRef peer;
  PeerId id;
  /// As it was when the work began.
  std::shared_ptr<const Roster> roster;
  store::Store& store;
  Spools& spools;
  BlockCache& cache;
  active::Gateway& gateway;
  active::Experience& experience;
  /// Only for jobs that run in the peer's actor.
  Links& links;
  Membership& membership;
  Depot& depot;
  Catalog& catalog;
  Finder& finder;
  Directory& directory;
  Keeper& keeper;
  Board& board;
};

}  // namespace pando::actors
