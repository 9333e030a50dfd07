#pragma once

#include <cstdint>

#include "xquery/model/charged_vector.hpp"

namespace pando {

/// Finds, by hash, the positions of values that lie in a list elsewhere. Open addressing, with
/// enough of each hash kept that a search rarely looks at a value that it does not want.
class HashIndex {
public:
  static constexpr std::size_t absent = SIZE_MAX;

  bool empty() const { return size_ == 0; }

  /// A position that was added with this hash and that `wanted` accepts, or `absent`.
  template <class Predicate>
  std::size_t find(std::size_t hash, Predicate wanted) const {
    if (empty()) {
      return absent;
    }
    const std::uint32_t digest = digest_of(hash);
    for (std::size_t at = home(digest); slots_[at].position != vacant; at = next(at)) {
      if (slots_[at].digest == digest && wanted(slots_[at].position)) {
        return slots_[at].position;
      }
    }
    return absent;
  }

  void add(std::size_t hash, std::size_t position) {
    if (2 * size_ >= slots_.size()) {
      grow();
    }
    place({digest_of(hash), static_cast<std::uint32_t>(position)});
    ++size_;
  }

private:
  static constexpr std::uint32_t vacant = UINT32_MAX;
  static constexpr std::size_t first_capacity = 32;

  struct Slot {
    std::uint32_t digest = 0;
    std::uint32_t position = vacant;
  };

  /// Fibonacci hashing, so that hashes that differ only in a few bits still spread.
  static std::uint32_t digest_of(std::size_t hash) { return hash * 0x9E3779B97F4A7C15 >> 32; }
  std::size_t home(std::uint32_t digest) const { return digest * slots_.size() >> 32; }
  std::size_t next(std::size_t at) const { return (at + 1) & (slots_.size() - 1); }

  void place(Slot slot) {
    std::size_t at = home(slot.digest);
    while (slots_[at].position != vacant) {
      at = next(at);
    }
    slots_[at] = slot;
  }

  void grow() {
    ChargedVector<Slot> old(empty() ? first_capacity : 2 * slots_.size());
    old.swap(slots_);
    for (const Slot slot : old) {
      if (slot.position != vacant) {
        place(slot);
      }
    }
  }

  ChargedVector<Slot> slots_;
  std::size_t size_ = 0;
};

}  // namespace pando
