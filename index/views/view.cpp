#include "index/views/view.hpp"

#include <algorithm>

#include "index/store/document_uri.hpp"
#include "index/store/name.hpp"
#include "xquery/model/error.hpp"

namespace pando::views {
namespace {

using Origin = JoinedPattern::Origin;

/// `collection('local')` and `collection('remote')` keep their URIs, and may have any name.
std::string_view prefix_of(const Origin& origin) {
  const std::string_view uri = origin.uri ? *origin.uri : std::string_view();
  return uri.starts_with('/') ? uri : "";
}

Origin resolved(const Origin& origin, const std::optional<std::string>& context) {
  if (origin.kind == Origin::Kind::collection) {
    const store::Collection collection = store::resolve_collection(origin.uri, origin.base_uri);
    if (collection.origin != store::Collection::Origin::any) {
      return {origin.kind, origin.uri};
    }
    return {origin.kind,
            collection.prefix.empty() ? std::nullopt : std::optional(collection.prefix)};
  }
  const std::optional<std::string>& uri = origin.uri ? origin.uri : context;
  const std::string name = store::resolve_name(uri.value_or(""), origin.base_uri);
  store::check_name(name);
  return {Origin::Kind::document, name};
}

}  // namespace

JoinedPattern resolved(JoinedPattern pattern, const std::optional<std::string>& context) {
  for (JoinedPattern::Tree& tree : pattern.trees) {
    tree.origin = resolved(tree.origin, context);
  }
  return pattern;
}

JoinedPattern with_kept_columns(JoinedPattern pattern) {
  for (const auto& [left, right] : pattern.joins) {
    for (const std::uint32_t end : {left, right}) {
      pattern.columns[end].aspect = std::max(pattern.columns[end].aspect, Aspect::value);
    }
  }
  for (std::size_t i = 0; i < pattern.columns.size(); ++i) {
    const JoinedPattern::Column column = pattern.columns[i];
    const TreePattern::Node& node = pattern.trees[column.tree].pattern.nodes[column.node];
    pattern.column_of(column.tree, node.deep ? 0 : node.parent);
  }
  return pattern;
}

bool covers(const Origin& origin, std::string_view name) {
  return origin.kind == Origin::Kind::document ? origin.uri == name
                                               : store::is_under(name, prefix_of(origin));
}

bool covers(const Origin& outer, const Origin& inner) {
  return outer.kind == Origin::Kind::document ? outer == inner : covers(outer, prefix_of(inner));
}

Labels labels_of(const NodeTable& table) {
  Labels labels;
  for (const QName& name : table.names().entries()) {
    labels.emplace(name.local());
  }
  return labels;
}

bool may_match(const JoinedPattern& pattern, std::string_view name, const Labels* labels) {
  const auto is_there = [labels](const TreePattern::Node& node) {
    return labels == nullptr || node.name.empty() || labels->contains(node.name);
  };
  return std::ranges::any_of(pattern.trees, [&](const JoinedPattern::Tree& tree) {
    return covers(tree.origin, name) && std::ranges::all_of(tree.pattern.nodes, is_there);
  });
}

}  // namespace pando::views
