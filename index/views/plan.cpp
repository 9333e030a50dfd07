#include "index/views/plan.hpp"

namespace pando::views {

bool Condition::holds(Tuple with_left, Tuple with_right) const {
  using enum Kind;
  const Cell& first = with_left[left];
  const Cell& second = with_right[right];
  if (kind == same_value) {
    return first.value == second.value;
  }
  if (first.document != second.document) {
    return false;
  }
  switch (kind) {
    case same_node: return first.id.row == second.id.row;
    case parent: return first.id.is_parent_of(second.id);
    case child: return second.id.is_parent_of(first.id);
    case ancestor: return first.id.is_ancestor_of(second.id);
    case descendant: return second.id.is_ancestor_of(first.id);
    default: return true;
  }
}

}  // namespace pando::views
