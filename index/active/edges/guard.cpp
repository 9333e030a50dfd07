#include "index/active/edges/guard.hpp"

#include <algorithm>

#include "xquery/model/number_text.hpp"

namespace pando::active {
namespace {

bool is_among(std::string_view text, const TreePattern::Values& values) {
  if (std::ranges::count(values.texts, text) > 0) {
    return true;
  }
  const std::optional<double> number = parse_floating<double>(text);
  return !values.numbers.empty() && (!number || std::ranges::count(values.numbers, *number) > 0);
}

bool meets(Node node, const TreePattern::Values& values) {
  bool is_met = is_among(node.value(), values);
  for (const Node child : node.children()) {
    is_met = is_met || (child.kind() == NodeKind::text && is_among(child.value(), values));
  }
  return is_met;
}

}  // namespace

OpenEnds::OpenEnds(const std::vector<Node>& ends) {
  for (const Node end : ends) {
    rows_.push_back(end.row);
    parents_.insert(end.parent().row);
  }
  std::ranges::sort(rows_);
}

bool OpenEnds::lie_below(Node ancestor) const {
  const auto next = std::ranges::upper_bound(rows_, ancestor.row);
  return next != rows_.end() && *next < ancestor.table->end(ancestor.row);
}

bool OpenEnds::may_match(Node node, const TreePattern& guard, std::uint32_t index) const {
  if (lie_in(node)) {
    return true;
  }
  const auto is_met = [node](const TreePattern::Values& values) { return meets(node, values); };
  if (!lie_below(node) && !std::ranges::all_of(guard.nodes[index].values, is_met)) {
    return false;
  }
  for (std::uint32_t child = index + 1; child < guard.nodes.size(); ++child) {
    if (guard.nodes[child].parent == index && !may_hold(node, guard, child)) {
      return false;
    }
  }
  return true;
}

bool OpenEnds::may_hold(Node parent, const TreePattern& guard, std::uint32_t index) const {
  const TreePattern::Node& test = guard.nodes[index];
  const NodeKind kind = test.attribute ? NodeKind::attribute : NodeKind::element;
  const NodeTable& table = *parent.table;
  for (Node node{&table, parent.row + 1}; node.row < table.end(parent.row);
       node.row = test.deep ? node.row + 1 : table.end(node.row)) {
    if (node.kind() == kind && (test.name.empty() || node.name().local() == test.name) &&
        may_match(node, guard, index)) {
      return true;
    }
  }
  return test.deep && lie_below(parent);
}

}  // namespace pando::active
