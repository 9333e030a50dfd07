#pragma once

#include <cstdint>

#include "xquery/model/callback.hpp"
#include "xquery/model/object.hpp"

namespace pando {

/// A persistent radix tree from 64-bit keys to leaves. A copy costs O(1); a change copies the
/// shared branches on its path, and edits the others in place.
class Trie {
  struct Vertex : Object {
    explicit Vertex(bool leaf) : is_leaf(leaf) {}
    bool is_leaf;
  };

public:
  /// The base of what a trie holds.
  struct Leaf : Vertex {
    explicit Leaf(std::uint64_t leaf_key) : Vertex(true), trie_key(leaf_key) {}
    std::uint64_t trie_key;
  };

  const Leaf* find(std::uint64_t key) const;
  /// Visits the leaves in no useful order.
  void for_each(Callback<void(const Leaf&)> visit) const;

  /// Replaces any leaf with the same key.
  void put(Ref<const Leaf> leaf);
  /// The key must be present.
  void erase(std::uint64_t key);

private:
  struct Branch;
  using Slot = Ref<const Vertex>;

  static Branch& unshare(Slot& slot);
  static void erase_below(Slot& slot, std::uint64_t digits);
  static void visit_below(const Slot& slot, Callback<void(const Leaf&)> visit);

  Slot root_;
};

}  // namespace pando
