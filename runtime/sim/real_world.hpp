#pragma once

#include "actors/simulation/world.hpp"
#include "runtime/sim/scenario.hpp"

namespace pando::sim {

/// Peers as processes of this program, with their folders in `folder`: on loopback, or in network
/// namespaces if the scenario has partitions or loss. It adds no delay.
std::unique_ptr<actors::World> make_real_world(const std::string& folder, const Scenario& scenario);

}  // namespace pando::sim
