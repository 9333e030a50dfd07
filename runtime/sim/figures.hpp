#pragma once

#include "runtime/sim/journal.hpp"

namespace pando::sim {

/// The operations of one action, summed up.
struct Figures {
  const char* action = "";
  std::size_t count = 0;
  std::size_t failed = 0;
  double p50_ms = 0;
  double p99_ms = 0;
  double longest_ms = 0;
  /// Means. Only a simulation can count messages.
  std::optional<double> hops;
  std::optional<double> messages;
  std::optional<double> bytes;
};

/// For a lookup, the peers that were asked in turn; else the depth of requests within requests.
std::optional<std::uint32_t> hops_of(const Operation& operation);
/// For each action that occurred.
std::vector<Figures> figures_of(const Outcome& outcome);
/// The largest peer's memory in the last third of the run, over that in the first; of the medians.
std::optional<double> memory_growth(const Outcome& outcome);

/// Adds a violation for each bound that is passed.
void check_bounds(const Bounds& bounds, Outcome& outcome);

}  // namespace pando::sim
