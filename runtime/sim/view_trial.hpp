#pragma once

#include "actors/simulation/world.hpp"
#include "runtime/sim/scenario.hpp"

namespace pando::sim {

struct ViewRun {
  /// One line of JSON.
  std::string report;
  std::vector<std::string> violations;
};

/// Runs a ViewWorkload.
ViewRun run_view_trial(actors::World& world, const Scenario& scenario, std::uint64_t seed);

}  // namespace pando::sim
