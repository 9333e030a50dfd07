#pragma once

#include "actors/simulation/world.hpp"
#include "runtime/sim/scenario.hpp"

namespace pando::sim {

struct SeriesRun {
  /// What each peer sent while the queries ran, to peers and to clients.
  std::uint64_t busiest_bytes = 0;
  std::uint64_t all_bytes = 0;
  /// A fingerprint of each answer, in order.
  std::vector<std::uint64_t> answers;
  std::vector<std::string> violations;
};

/// Runs a SeriesWorkload. One seed gives the same queries, with or without the cache.
SeriesRun run_series_trial(actors::World& world, const Scenario& scenario, std::uint64_t seed);

/// Adds to the violations of the second, and gives one line of JSON.
std::string compare_series_runs(const Scenario& scenario, std::uint64_t seed,
                                const SeriesRun& without, SeriesRun& with_cache);

}  // namespace pando::sim
