#pragma once

#include "index/views/matcher.hpp"
#include "index/views/plan.hpp"

namespace pando::views {

/// Runs a Navigation. The subtrees of a page share one table, which it goes through once.
class Navigator {
public:
  explicit Navigator(const Navigation& navigation)
      : navigation_(navigation), wanted_(navigation.nodes) {
    wanted_.push_back(0);
  }

  Tuples operator()(const Tuples& tuples);

private:
  Matcher& matcher_for(const NodeTable& table);

  const Navigation& navigation_;
  /// With the root, so that a match that fills no slot is still a tuple.
  std::vector<std::uint32_t> wanted_;
  std::uint64_t table_serial_ = 0;
  std::optional<Matcher> matcher_;
  std::vector<Row> rows_;
};

/// Puts a node in a slot, unless that has another. Says whether it now has this one.
inline bool fill(Cell& slot, const Cell& cell) {
  if (slot && !slot.is(cell)) {
    return false;
  }
  if (!slot || cell.subtree || (!slot.subtree && slot.value.empty())) {
    slot = cell;
  }
  return true;
}

}  // namespace pando::views
