#pragma once

#include <cstdint>

/// The planner's one measure is the byte: read from a table or a view, held, or sent to a peer.
namespace pando::store {

/// Opening a document, as so many bytes read.
inline constexpr std::uint64_t opening_cost = 4096;

/// What some work takes of the peer that does it.
struct Cost {
  std::uint64_t read = 0;
  std::uint64_t held = 0;
  std::uint64_t received = 0;
  std::uint64_t sent = 0;
};

/// How dear each of those is to one peer, from 0 to 1 (Active XML, section 3.1).
struct Weights {
  double price(const Cost& cost) const {
    return cpu * static_cast<double>(cost.read) + space * static_cast<double>(cost.held) +
           in * static_cast<double>(cost.received) + out * static_cast<double>(cost.sent);
  }

  double cpu = 0.01;
  double space = 0.1;
  double in = 1;
  double out = 1;
};

}  // namespace pando::store
