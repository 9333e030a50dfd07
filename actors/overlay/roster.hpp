#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "actors/overlay/contact.hpp"

namespace pando::actors {

enum class NetworkId : std::uint64_t {};

/// Counts the changes to a network's set of members, from 1.
enum class Epoch : std::uint64_t {};

constexpr std::uint64_t count_of(Epoch epoch) {
  return static_cast<std::uint64_t>(epoch);
}

struct Member {
  PeerId id{};
  /// The first epoch in which it is a member.
  Epoch since{};
  std::string name;
  Address address;
  /// Counts its starts. The name and address of a later start replace those of an earlier one.
  std::uint64_t incarnation = 0;

  Contact contact() const { return {id, address}; }
  /// `name (address)`, for messages.
  std::string label() const;
  bool operator==(const Member&) const = default;
};

/// The peers that hold one range of keys, nearest first.
using Holders = std::vector<PeerId>;

constexpr std::size_t majority(const Holders& holders) {
  return holders.size() / 2 + 1;
}

/// The members of a network, which decide who holds each key. A member that is out of reach is
/// still a member, so peers that lose sight of others cannot take over their keys.
struct Roster {
  static constexpr std::size_t member_limit = 4096;

  NetworkId network{};
  std::uint32_t replicas = 0;
  Epoch epoch{};
  /// In the order of the ring.
  std::vector<Member> members;

  bool well_formed() const;
  const Member* find(PeerId id) const;

  /// The first `count` members at or after a key; all of them if there are fewer.
  Holders successors(Key key, std::size_t count) const;
  Holders holders(Key key) const { return successors(key, replicas); }
  Holders holders(std::string_view name) const { return holders(key_of(name)); }
  bool holds(PeerId id, std::string_view name) const;

  /// An unused id near the middle of the widest range, so that a few peers share keys evenly.
  PeerId vacancy(std::uint64_t random) const;
  /// The roster of the next epoch, with one more member.
  Roster with(Member newcomer) const;
  /// The roster of the epoch before a member joined.
  Roster before(PeerId id) const;
  /// Takes whatever is newer from another roster of this network.
  void merge(const Roster& other);

  bool operator==(const Roster&) const = default;
};

}  // namespace pando::actors
