#include "index/views/sorter.hpp"

#include <algorithm>
#include <numeric>

namespace pando::views {

ChargedVector<std::uint32_t> order_of(const Tuples& tuples, std::span<const Slot> keys) {
  ChargedVector<std::uint32_t> order(tuples.size());
  std::iota(order.begin(), order.end(), 0);
  const auto is_before = [&](std::uint32_t left, std::uint32_t right) {
    return precedes(tuples[left], tuples[right], keys);
  };
  if (!std::ranges::is_sorted(order, is_before)) {
    std::ranges::sort(order, is_before);
  }
  return order;
}

bool Sorter::add(const Tuples& tuples) {
  for (std::size_t i = 0; i < tuples.size(); ++i) {
    if (ordering_.guide) {
      const Cell& guide = tuples[i][*ordering_.guide];
      const bool is_past = guide.document != outermost_.document ||
                           (!ordering_.by_document && guide.id.row >= outermost_.id.end);
      if (is_past && !flush()) {
        return false;
      }
      outermost_ = is_past ? guide : outermost_;
    }
    held_.add(tuples[i]);
  }
  held_.share(tuples);
  return true;
}

bool Sorter::flush() {
  bool more = true;
  if (held_.size() == 1) {
    more = sink_(held_[0]);
  } else {
    const ChargedVector<std::uint32_t> order = order_of(held_, ordering_.keys);
    for (std::size_t i = 0; more && i < order.size(); ++i) {
      const Tuple tuple = held_[order[i]];
      more = (i > 0 && agree(tuple, held_[order[i - 1]], ordering_.keys)) || sink_(tuple);
    }
  }
  held_.cells.clear();
  held_.owners.clear();
  return more;
}

}  // namespace pando::views
