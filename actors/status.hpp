#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "actors/overlay/roster.hpp"

namespace pando::actors {

/// What a peer says of itself.
struct PeerStatus {
  /// False while it is being handed its ranges.
  bool holding = false;
  std::uint64_t documents = 0;
  std::uint64_t queries = 0;
  std::uint64_t stages = 0;
  /// Its neighbours on the ring; none while it is alone.
  std::optional<PeerId> predecessor;
  std::optional<PeerId> successor;
  /// What its blocks and names take, and the most that they may.
  std::uint64_t bytes = 0;
  std::optional<std::uint64_t> quota;
};

/// The network as one peer sees it.
struct NetworkStatus {
  PeerId asked{};
  Roster roster;
  /// For each member of the roster; nothing for one that does not answer.
  std::vector<std::optional<PeerStatus>> peers;
  /// Whether a majority of the holders of every range answers.
  bool complete = false;
};

}  // namespace pando::actors
