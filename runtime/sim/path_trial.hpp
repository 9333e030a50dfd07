#pragma once

#include "actors/simulation/world.hpp"
#include "runtime/sim/scenario.hpp"

namespace pando::sim {

/// One run of a PathWorkload.
struct PathRun {
  double updates_a_search = 0;
  paths::CachePolicy policy{};
  std::size_t searches = 0;
  std::size_t updates = 0;
  /// What those made the peers send in the trie.
  actors::PathTraffic traffic;
  std::vector<std::string> violations;

  /// Those on which the policy has a bearing.
  std::uint64_t messages() const { return traffic.search_messages + traffic.cache_messages; }
};

/// Fills in a run, in a world whose peers have its policy. One seed gives the same operations under
/// every policy. At the end it checks what `pando paths` says of the most popular patterns.
void run_path_trial(actors::World& world, const Scenario& scenario, std::uint64_t seed,
                    PathRun& run);

/// Notes it as a violation where the adaptive policy takes more messages than another.
void compare_policies(std::span<PathRun> runs);

/// One line of JSON.
std::string json_report(std::span<const PathRun> runs, std::uint64_t seed);
std::string plot(std::span<const PathRun> runs);

}  // namespace pando::sim
