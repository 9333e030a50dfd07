#pragma once

#include <functional>

#include "runtime/sim/scenario.hpp"

namespace pando::sim {

/// What one seed has to show. The last two are made only if they are asked for.
struct Showing {
  std::vector<std::string> violations;
  std::string line;
  std::function<std::string()> report;
  std::function<std::string()> plot;
};

/// Runs whichever workload a scenario has, in worlds of its own.
Showing run_experiment(const Scenario& scenario, std::uint64_t seed, bool real);

}  // namespace pando::sim
