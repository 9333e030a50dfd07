#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "actors/messaging/address.hpp"
#include "index/paths/cache_policy.hpp"

namespace pando::actors {

inline constexpr std::uint32_t default_replicas = 3;

struct PeerOptions {
  /// For people. Without one, a peer keeps the name that it had, or is named after its id.
  std::optional<std::string> name;
  /// Peers of the network to join. Without any, a new peer founds a network.
  std::vector<Address> seeds;
  /// Fixed when a network is founded; any other peer may only confirm it.
  std::optional<std::uint32_t> replicas;
  /// How long a member may be silent before the others take over its ranges.
  std::chrono::milliseconds repair_after = std::chrono::seconds(30);
  /// The most bytes a second that it copies for hand-overs and repairs.
  std::uint64_t repair_rate = std::uint64_t{64} << 20;
  /// Takes one vote for a majority. Only a simulation sets it, to prove that its checks can fail.
  bool broken_quorum = false;
  paths::CachePolicy cache_policy{};
  /// From how many peers at once it takes the tuples of its views.
  std::uint32_t view_senders = 8;
  /// Only a simulation turns it off, to measure what it saves.
  bool caches_series = true;
  /// Schedules follow the wall clock, so a simulation has none.
  bool schedules_calls = false;
};

}  // namespace pando::actors
