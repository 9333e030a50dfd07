#include "runtime/sim/query_family.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

namespace pando::sim {
namespace {

constexpr std::size_t node_count = 30;
constexpr std::size_t height = 5;

}  // namespace

QueryFamily::QueryFamily(std::uint64_t seed) : random_(seed) {
  Tree query{{0, "a1"}};
  std::vector<std::size_t> depths{0};
  while (query.size() < node_count) {
    const std::size_t parent = random_() % query.size();
    if (depths[parent] < height &&
        std::ranges::count(query.begin() + 1, query.end(), parent, &Node::parent) < 2) {
      query.push_back({parent, fmt::format("a{}", query.size() + 1)});
      depths.push_back(depths[parent] + 1);
    }
  }
  // An ancestor comes before its descendants, so with the labels reversed it is one no longer.
  const auto reversed_from = [&query](std::size_t first) {
    Tree tree = query;
    for (std::size_t node = first; node < node_count; ++node) {
      tree[node].label = query[node_count - 1 - node + first].label;
    }
    return tree;
  };
  Tree relabelled = query;
  for (std::size_t node = node_count / 2; node < node_count; ++node) {
    relabelled[node].label = fmt::format("b{}", node - node_count / 2 + 1);
  }
  variants_ = {query, reversed_from(0), reversed_from(node_count / 2), relabelled};
}

std::string QueryFamily::query() const {
  std::vector<std::pair<std::size_t, bool>> nodes;
  for (std::size_t node = 0; node < node_count; ++node) {
    nodes.emplace_back(node, true);
  }
  return text_of(variants_.front(), nodes);
}

std::string QueryFamily::next_view() {
  const Tree& tree = variants_[made_++ % variants_.size()];
  std::vector<std::size_t> below;
  const std::size_t size = 2 + random_() % 4;
  while (below.size() < size) {
    below = {random_() % node_count};
    for (std::size_t node = below.front() + 1; node < node_count; ++node) {
      below.insert(below.end(), std::ranges::count(below, tree[node].parent), node);
    }
  }
  std::map<std::size_t, bool> nodes{{below.front(), true}};
  while (nodes.size() < size) {
    nodes.try_emplace(below[random_() % below.size()], random_() % 2 == 0);
  }
  return text_of(tree, {nodes.begin(), nodes.end()});
}

std::string QueryFamily::text_of(const Tree& tree,
                                 const std::vector<std::pair<std::size_t, bool>>& nodes) {
  // Each node is reached from the nearest variable above it, through those between.
  std::map<std::size_t, std::string> paths;
  std::string clauses;
  std::string ids;
  for (const auto& [node, is_returned] : nodes) {
    std::size_t above = tree[node].parent;
    while (!paths.empty() && !paths.contains(above)) {
      above = tree[above].parent;
    }
    const std::string path =
        paths.empty() ? "collection()//" + tree[node].label
                      : paths[above] + (above == tree[node].parent ? "/" : "//") + tree[node].label;
    paths[node] = is_returned ? fmt::format("$n{}", node) : path;
    clauses +=
        is_returned ? fmt::format("for $n{} in {} ", node, path) : fmt::format("where {} ", path);
    ids += is_returned ? fmt::format("<id>{{pando:id($n{})}}</id>", node) : "";
  }
  return fmt::format("{}return <r>{}</r>", clauses, ids);
}

}  // namespace pando::sim
