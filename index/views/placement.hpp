#pragma once

#include "index/views/plan.hpp"
#include "index/views/rewriting.hpp"

namespace pando::views {

struct PlacedRewriting {
  Plan plan;
  Ordering ordering;
  /// For people: the label of each slot's node.
  std::vector<std::string> labels;
};

/// Selections and navigations run at the keepers of their views. The largest view streams through
/// all joins, which therefore run at its keeper.
PlacedRewriting place(const Forest& query, Rewriting rewriting);

}  // namespace pando::views
