#include "xquery/model/joined_pattern.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "xquery/model/error.hpp"

namespace pando {
namespace {

std::string written(const JoinedPattern::Origin& origin) {
  using enum JoinedPattern::Origin::Kind;
  if (origin.kind == context) {
    return "";
  }
  return fmt::format("{}({})", origin.kind == document ? "doc" : "collection",
                     origin.uri ? fmt::format("{:?}", excerpt(*origin.uri)) : "");
}

}  // namespace

std::uint32_t JoinedPattern::column_of(std::uint32_t tree, std::uint32_t node) {
  const auto found = std::ranges::find_if(
      columns, [&](const Column& column) { return column.tree == tree && column.node == node; });
  const auto index = static_cast<std::uint32_t>(found - columns.begin());
  if (found == columns.end()) {
    columns.push_back({tree, node});
  }
  return index;
}

std::size_t JoinedPattern::node_count() const {
  std::size_t count = 0;
  for (const Tree& tree : trees) {
    count += tree.pattern.nodes.size();
  }
  return count;
}

std::string JoinedPattern::text() const {
  std::vector<std::string> parts;
  for (const Tree& tree : trees) {
    const std::string steps = tree.pattern.text();
    parts.push_back(written(tree.origin) + steps.substr(steps.starts_with('.') ? 1 : 0));
  }
  return fmt::to_string(fmt::join(parts, joins.empty() ? " with " : " joined with "));
}

}  // namespace pando
