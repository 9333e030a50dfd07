#pragma once

#include <unordered_set>
#include <vector>

#include "xquery/model/node.hpp"
#include "xquery/model/tree_pattern.hpp"

namespace pando::active {

/// The places in a document where anything may yet come: its edges, and perhaps its calls.
class OpenEnds {
public:
  /// Elements of one table.
  explicit OpenEnds(const std::vector<Node>& ends);

  bool lie_in(Node parent) const { return parents_.contains(parent.row); }
  bool lie_below(Node ancestor) const;

  /// False only if an element cannot match a guard, whatever comes.
  bool may_match(Node element, const TreePattern& guard) const {
    return may_match(element, guard, 0);
  }

private:
  bool may_match(Node node, const TreePattern& guard, std::uint32_t index) const;
  bool may_hold(Node parent, const TreePattern& guard, std::uint32_t index) const;

  std::vector<Row> rows_;
  std::unordered_set<Row> parents_;
};

}  // namespace pando::active
