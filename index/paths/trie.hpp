#pragma once

#include <span>

#include "index/paths/path_pattern.hpp"
#include "index/store/fields.hpp"

/// The shape of a P-Grid: a binary trie over the keys, with a few peers at each leaf. A bit in
/// which no data differs is not tested, so skewed keys waste no peers.
namespace pando::paths {

using store::PeerId;

/// A leaf.
struct Partition {
  /// The bits that are tested on the way to it.
  KeyRange keys;
  std::vector<PeerId> replicas;
};

/// All that one peer knows of the trie. A peer that is no replica of its partition only routes.
struct Position {
  /// Its own if that has the key; else one that agrees with the key in more tested bits.
  const Partition& towards(TrieKey key) const;
  /// The one bit at which the way to a reference leaves the way to its own partition.
  std::uint64_t fork_of(const Partition& reference) const;

  Partition own;
  /// One on the other side of each fork, from the root down.
  std::vector<Partition> references;
};

/// A key that stands for some entries.
struct Sample {
  TrieKey key{};
  double weight = 0;
};

/// A position for each peer, such that partitions have about the same weight, and `replicas` peers
/// each if there are as many.
std::vector<Position> lay_out_trie(std::span<const PeerId> peers, std::vector<Sample> samples,
                                   std::size_t replicas, std::uint64_t seed);

}  // namespace pando::paths
