#pragma once

#include "actors/messaging/workers.hpp"
#include "actors/query/producers.hpp"
#include "actors/storage/block_cache.hpp"
#include "index/store/store.hpp"

namespace pando::actors {

/// What a peer has besides its actor: the disk, and the threads that may block. They outlive the
/// actor, and are stopped before it quits.
struct Resources {
  static constexpr std::size_t query_limit = 128;
  static constexpr std::size_t stage_limit = 512;
  static constexpr std::size_t cache_bytes = std::size_t{256} << 20;

  /// With no `block_threads`, as in a simulation, the actor does its own disk work.
  Resources(store::Store& opened, unsigned block_threads)
      : store(opened),
        registers(std::min(block_threads, 1U)),
        blocks(block_threads),
        upkeep(std::min(block_threads, 1U)) {}

  void stop() {
    queries.stop();
    stages.stop();
    upkeep.drain();
    blocks.drain();
    registers.drain();
  }

  store::Store& store;
  Workers registers;
  Workers blocks;
  Workers upkeep;
  BlockCache cache{cache_bytes};
  Producers queries{query_limit, "queries"};
  Producers stages{stage_limit, "stages of queries"};
};

}  // namespace pando::actors
