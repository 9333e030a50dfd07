#include "xquery/eval/document_order.hpp"

#include <algorithm>

namespace pando::eval {

void sort_nodes(Sequence& nodes) {
  const auto out_of_order = [](const Item& left, const Item& right) {
    return !precedes(left, right);
  };
  if (std::ranges::adjacent_find(nodes, out_of_order) == nodes.end()) {
    return;
  }
  const std::span<Item> items = nodes.edit();
  const auto before = [](const Item& left, const Item& right) { return precedes(left, right); };
  if (!std::is_sorted(items.begin(), items.end(), before)) {
    std::sort(items.begin(), items.end(), before);
  }
  const auto end = std::unique(items.begin(), items.end(), [](const Item& left, const Item& right) {
    return left.as_node() == right.as_node();
  });
  nodes = nodes.slice(0, static_cast<std::size_t>(end - items.begin()));
}

}  // namespace pando::eval
