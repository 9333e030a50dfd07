#include "index/views/lookup.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace pando::views {
namespace {

using Path = std::vector<std::string_view>;

/// A key has only the last labels of a longer path, which bounds the look-ups of a query.
constexpr std::size_t longest_path = 6;
/// A query that has more subpaths looks for labels instead.
constexpr std::size_t most_subpaths = 2048;

bool is_by_paths(Strategy strategy) {
  return strategy >= Strategy::leaf_paths;
}

/// A wildcard has no label, so the path may be empty. Every look-up asks for that key too.
std::string key_of(Strategy strategy, const Path& path) {
  return fmt::format("{}:{}", strategy_names[static_cast<int>(strategy)], fmt::join(path, "/"));
}

/// The last labels on the way to a node.
Path path_to(const TreePattern& pattern, std::uint32_t node, std::size_t most) {
  Path path;
  for (; node != 0 && path.size() < most; node = pattern.nodes[node].parent) {
    if (!pattern.nodes[node].name.empty()) {
      path.insert(path.begin(), pattern.nodes[node].name);
    }
  }
  return path;
}

bool is_leaf(const TreePattern& pattern, std::uint32_t node) {
  return std::none_of(pattern.nodes.begin() + 1, pattern.nodes.end(),
                      [node](const TreePattern::Node& other) { return other.parent == node; });
}

bool is_indexed(const JoinedPattern& view, std::uint32_t tree, std::uint32_t node,
                Strategy strategy) {
  const auto returns_it = [&](std::uint32_t column) {
    return view.columns[column].tree == tree && view.columns[column].node == node;
  };
  switch (strategy) {
    case Strategy::labels: return node != 0 || is_leaf(view.trees[tree].pattern, node);
    case Strategy::leaf_paths: return is_leaf(view.trees[tree].pattern, node);
    default: return std::ranges::any_of(view.order, returns_it);
  }
}

/// Adds what is left of a path when labels are erased from it, after `start`.
void add_subpaths(std::span<const std::string_view> path, Path& start, Strategy strategy,
                  Keys& keys, std::size_t& steps) {
  keys.insert(key_of(strategy, start));
  for (std::size_t i = 0; i < path.size() && start.size() < longest_path; ++i) {
    if (++steps > most_subpaths) {
      return;
    }
    start.push_back(path[i]);
    add_subpaths(path.subspan(i + 1), start, strategy, keys, steps);
    start.pop_back();
  }
}

}  // namespace

Keys keys_of_view(const JoinedPattern& view, Strategy strategy) {
  Keys keys;
  for (std::uint32_t tree = 0; tree < view.trees.size(); ++tree) {
    const TreePattern& pattern = view.trees[tree].pattern;
    for (std::uint32_t node = 0; node < pattern.nodes.size(); ++node) {
      if (is_indexed(view, tree, node, strategy)) {
        keys.insert(
            key_of(strategy, path_to(pattern, node, is_by_paths(strategy) ? longest_path : 1)));
      }
    }
  }
  return keys;
}

Keys keys_of_view(const JoinedPattern& view) {
  Keys keys{key_of_all};
  for (std::size_t strategy = 0; strategy < strategy_names.size(); ++strategy) {
    keys.merge(keys_of_view(view, static_cast<Strategy>(strategy)));
  }
  return keys;
}

Keys keys_of_query(const JoinedPattern& query, Strategy strategy) {
  Keys keys{key_of(strategy, {})};
  std::size_t steps = 0;
  for (const JoinedPattern::Tree& tree : query.trees) {
    for (std::uint32_t node = 0; node < tree.pattern.nodes.size(); ++node) {
      if (!is_by_paths(strategy)) {
        keys.insert(key_of(strategy, path_to(tree.pattern, node, 1)));
      } else if (Path start; is_leaf(tree.pattern, node)) {
        add_subpaths(path_to(tree.pattern, node, SIZE_MAX), start, strategy, keys, steps);
      }
    }
  }
  return steps > most_subpaths ? keys_of_query(query, Strategy::return_labels) : keys;
}

Keys keys_of_document(const Labels& labels) {
  Keys keys{key_of(Strategy::labels, {})};
  for (const std::string& label : labels) {
    keys.insert(key_of(Strategy::labels, {label}));
  }
  return keys;
}

}  // namespace pando::views
