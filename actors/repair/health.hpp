#pragma once

#include "actors/overlay/protocol.hpp"

namespace pando::actors {

/// How many ranges have how many informed holders in reach.
struct Health {
  /// `settled` has the peers that answer.
  static Health of(const Roster& roster, const Progress& settled);

  std::uint64_t ranges = 0;
  /// Those with fewer than all their holders, and of these, those without a majority.
  std::uint64_t under_replicated = 0;
  std::uint64_t unavailable = 0;
};

Progress progress_of(const std::map<PeerId, Greeting>& greetings);
/// Whether every member answers, and has been handed its ranges of this epoch.
bool all_settled(const Roster& roster, const Progress& settled, Epoch epoch);
/// Whether the peers that answer can hand over all ranges of one that does not.
bool can_do_without(PeerId absent, const Roster& roster, const Progress& settled);

}  // namespace pando::actors
