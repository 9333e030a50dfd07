#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "actors/messaging/address.hpp"

namespace pando::actors {

inline constexpr std::uint32_t default_replicas = 3;

struct PeerOptions {
  /// For people. Without one, a peer keeps the name that it had, or is named after its id.
  std::optional<std::string> name;
  /// Peers of the network to join. Without any, a new peer founds a network.
  std::vector<Address> seeds;
  /// Fixed when a network is founded; any other peer may only confirm it.
  std::optional<std::uint32_t> replicas;
};

}  // namespace pando::actors
