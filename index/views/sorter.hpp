#pragma once

#include "index/views/plan.hpp"

namespace pando::views {

/// The indexes of tuples, in the order of some of their slots.
ChargedVector<std::uint32_t> order_of(const Tuples& tuples, std::span<const Slot> keys);

/// Sorts tuples and drops duplicates. It holds only those that a later one could still precede.
class Sorter {
public:
  Sorter(const Ordering& ordering, std::size_t width, TupleSink sink)
      : ordering_(ordering), sink_(sink), held_(width) {}

  /// These return false once the sink wants no more.
  bool add(const Tuples& tuples);
  bool flush();

private:
  const Ordering& ordering_;
  TupleSink sink_;
  Tuples held_;
  /// The outermost guide of the tuples that are held.
  Cell outermost_;
};

}  // namespace pando::views
