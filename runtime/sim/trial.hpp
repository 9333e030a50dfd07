#pragma once

#include "actors/simulation/world.hpp"
#include "runtime/sim/journal.hpp"

namespace pando::sim {

/// Sets the network up, runs the workload under the faults, lets all calm down, and checks it.
Outcome run_trial(actors::World& world, const Scenario& scenario, std::uint64_t seed);

}  // namespace pando::sim
