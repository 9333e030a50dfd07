#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "actors/overlay/contact.hpp"

namespace pando::actors {

/// Counts the changes to a network's set of members, from 1.
enum class Epoch : std::uint64_t { never = UINT64_MAX };

constexpr std::uint64_t count_of(Epoch epoch) {
  return static_cast<std::uint64_t>(epoch);
}
constexpr Epoch next(Epoch epoch) {
  return Epoch{count_of(epoch) + 1};
}
constexpr Epoch previous(Epoch epoch) {
  return Epoch{count_of(epoch) - 1};
}

/// A peer, for one stretch of its membership.
struct Member {
  /// Its virtual nodes. With this many, the fullest of a thousand peers holds under 1.5 shares.
  static constexpr std::uint32_t usual_points = 64;

  PeerId id{};
  /// The first epoch in which it is a member.
  Epoch since{};
  std::string name;
  Address address;
  /// Counts its changes of name or address, of which the later replace the earlier.
  std::uint64_t incarnation = 0;
  /// The first epoch in which it is none.
  Epoch until = Epoch::never;
  /// How many places it has on the ring. A stored record without this field has one.
  std::uint32_t points = 1;

  Contact contact() const { return {id, address}; }
  /// `name (address)`, for messages.
  std::string label() const { return name + " (" + address.text() + ")"; }
  bool operator==(const Member&) const = default;
};

/// The peers that hold one range of keys, nearest first.
using Holders = std::vector<PeerId>;

constexpr std::size_t majority(const Holders& holders) {
  return holders.size() / 2 + 1;
}

}  // namespace pando::actors
