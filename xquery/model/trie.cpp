#include "xquery/model/trie.hpp"

#include <algorithm>
#include <array>

namespace pando {
namespace {

// Copying a branch counts a reference to each child, so narrow branches make cheaper changes.
constexpr int digit_bits = 3;
constexpr std::uint64_t fan_out = 1 << digit_bits;

}  // namespace

/// Chooses a child by the key's next digit, from the low end. A leaf hangs from the first branch
/// at which no other key shares its digits.
struct Trie::Branch final : Vertex {
  Branch() : Vertex(false) {}
  std::array<Slot, fan_out> children;
};

const Trie::Leaf* Trie::find(std::uint64_t key) const {
  const Vertex* vertex = root_.get();
  for (std::uint64_t digits = key; vertex && !vertex->is_leaf; digits >>= digit_bits) {
    vertex = static_cast<const Branch*>(vertex)->children[digits % fan_out].get();
  }
  const auto* leaf = static_cast<const Leaf*>(vertex);
  return leaf && leaf->trie_key == key ? leaf : nullptr;
}

void Trie::for_each(Callback<void(const Leaf&)> visit) const {
  visit_below(root_, visit);
}

void Trie::put(Ref<const Leaf> leaf) {
  const std::uint64_t key = leaf->trie_key;
  Slot* slot = &root_;
  for (int shift = 0; *slot; shift += digit_bits) {
    if ((*slot)->is_leaf) {
      const std::uint64_t other = static_cast<const Leaf&>(**slot).trie_key;
      if (other == key) {
        break;
      }
      Ref<Branch> fork = make_ref<Branch>();
      fork->children[(other >> shift) % fan_out] = std::move(*slot);
      *slot = std::move(fork);
    }
    slot = &unshare(*slot).children[(key >> shift) % fan_out];
  }
  *slot = std::move(leaf);
}

void Trie::erase(std::uint64_t key) {
  erase_below(root_, key);
}

Trie::Branch& Trie::unshare(Slot& slot) {
  if (!slot->unique()) {
    slot = make_ref<Branch>(static_cast<const Branch&>(*slot));
  }
  return const_cast<Branch&>(static_cast<const Branch&>(*slot));
}

void Trie::erase_below(Slot& slot, std::uint64_t digits) {
  if (!slot->is_leaf) {
    auto& children = unshare(slot).children;
    erase_below(children[digits % fan_out], digits >> digit_bits);
    if (std::ranges::any_of(children, [](const Slot& child) { return bool(child); })) {
      return;
    }
  }
  slot = nullptr;
}

void Trie::visit_below(const Slot& slot, Callback<void(const Leaf&)> visit) {
  if (slot && slot->is_leaf) {
    visit(static_cast<const Leaf&>(*slot));
  } else if (slot) {
    for (const Slot& child : static_cast<const Branch&>(*slot).children) {
      visit_below(child, visit);
    }
  }
}

}  // namespace pando
