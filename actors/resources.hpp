#pragma once

#include "actors/channel/producers.hpp"
#include "actors/messaging/workers.hpp"
#include "actors/query/spools.hpp"
#include "actors/storage/block_cache.hpp"
#include "index/active/advice/experience.hpp"
#include "index/active/gateway.hpp"
#include "index/store/store.hpp"

namespace pando::actors {

/// What a peer has besides its actor: the disk, and the threads that may block. They outlive the
/// actor, and are stopped before it quits.
struct Resources {
  static constexpr std::size_t query_limit = 128;
  static constexpr std::size_t stage_limit = 512;
  static constexpr std::size_t follower_limit = 512;
  static constexpr std::size_t cache_bytes = std::size_t{256} << 20;
  /// Actors only pass messages on, and the disk is shared, so a few threads are enough.
  static constexpr unsigned block_threads = 4;

  /// With `turns`, as in a simulation, the actor does its own disk work, and queries take turns.
  explicit Resources(store::Store& opened, Turns* turns = nullptr)
      : store(opened),
        registers(turns != nullptr ? 0 : 1),
        blocks(turns != nullptr ? 0 : block_threads),
        upkeep(turns != nullptr ? 0 : 1),
        extraction(turns != nullptr ? 0 : 1),
        intake(turns != nullptr ? 0 : 1),
        followers(follower_limit, "watchers of views", turns),
        queries(query_limit, "queries", turns),
        stages(stage_limit, "stages of queries", turns) {}

  void stop() {
    followers.stop();
    queries.stop();
    stages.stop();
    extraction.drain();
    intake.drain();
    upkeep.drain();
    blocks.drain();
    registers.drain();
  }

  store::Store& store;
  Workers registers;
  Workers blocks;
  Workers upkeep;
  /// For the tuples of views, on their way out and in.
  Workers extraction;
  Workers intake;
  BlockCache cache{cache_bytes};
  Spools spools;
  active::Gateway gateway;
  active::Experience experience{store};
  /// Those that watch views, have them catch up, or run scheduled calls. A peer that stops does not
  /// wait for them.
  Producers followers;
  Producers queries;
  Producers stages;
  /// Called in the actor, once the peer has left its network.
  std::function<void()> on_left = [] {};
};

}  // namespace pando::actors
