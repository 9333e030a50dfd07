#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "actors/repair/health.hpp"

namespace pando::actors {

struct RepairStatus {
  bool at_work = false;
  /// What it has copied from other holders since it was started.
  std::uint64_t names = 0;
  std::uint64_t bytes = 0;
  /// Why it cannot go on, if it cannot.
  std::string obstacle;
};

/// The requests and replies that a peer has caused in the trie of the path index since it started.
struct PathTraffic {
  std::uint64_t search_messages = 0;
  /// To keep cached results exact; and to keep the entries themselves, whatever is cached.
  std::uint64_t cache_messages = 0;
  std::uint64_t entry_messages = 0;
};

/// What a peer says of itself.
struct PeerStatus {
  /// The last epoch whose ranges it has been handed.
  Epoch settled{};
  /// Of the names that it holds: those with content, and the sum of all their version numbers.
  std::uint64_t documents = 0;
  std::uint64_t versions = 0;
  std::uint64_t queries = 0;
  std::uint64_t stages = 0;
  /// Its neighbours on the ring; none while it is alone.
  std::optional<PeerId> predecessor;
  std::optional<PeerId> successor;
  /// What its blocks and names take, and the most that they may.
  std::uint64_t bytes = 0;
  std::optional<std::uint64_t> quota;
  RepairStatus repair;
  /// Those of its partition of the path index.
  std::uint64_t path_entries = 0;
  PathTraffic paths;
};

/// The network as one peer sees it.
struct NetworkStatus {
  PeerId asked{};
  RosterRecord roster;
  /// For each member of the roster; nothing for one that does not answer.
  std::vector<std::optional<PeerStatus>> peers;
  Health health;
};

}  // namespace pando::actors
