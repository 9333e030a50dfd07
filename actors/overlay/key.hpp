#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "index/store/fields.hpp"
#include "index/store/hash.hpp"

namespace pando::actors {

/// A point on the ring of 2^64 points.
enum class Key : std::uint64_t {};
inline constexpr unsigned key_bits = 64;

using store::PeerId;

/// Where a name lies: the start of its SHA-256.
Key key_of(std::string_view name);
/// Where a scattered block lies: the start of its hash.
Key key_of(const store::Hash& hash);

constexpr Key position(PeerId peer) {
  return Key{static_cast<std::uint64_t>(peer)};
}

constexpr Key operator+(Key key, std::uint64_t steps) {
  return Key{static_cast<std::uint64_t>(key) + steps};
}

/// The steps from one key clockwise to another.
constexpr std::uint64_t distance(Key from, Key to) {
  return static_cast<std::uint64_t>(to) - static_cast<std::uint64_t>(from);
}

/// Whether a key lies clockwise in (from, to]. From a key to itself is the whole ring.
constexpr bool in_arc(Key key, Key from, Key to) {
  return distance(from, key) - 1 <= distance(from, to) - 1;
}

/// Whether a key lies clockwise in (from, to).
constexpr bool between(Key key, Key from, Key to) {
  return key != to && in_arc(key, from, to);
}

/// Sixteen hexadecimal digits.
std::string hex(PeerId peer);

}  // namespace pando::actors
