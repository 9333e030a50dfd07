#pragma once

#include <bitset>

#include "index/views/view.hpp"

/// Homomorphisms of patterns, on which all reasoning about views rests.
namespace pando::views {

/// A joined pattern with the nodes of all its trees numbered through. A root is its own parent.
struct Forest {
  explicit Forest(const JoinedPattern& pattern);

  std::uint32_t size() const { return static_cast<std::uint32_t>(nodes.size()); }
  bool is_root(std::uint32_t node) const { return nodes[node].parent == node; }
  bool is_at_or_below(std::uint32_t node, std::uint32_t top) const;

  const JoinedPattern* source;
  std::vector<TreePattern::Node> nodes;
  /// For each node, its tree; for each tree and each column, its node.
  std::vector<std::uint32_t> trees;
  std::vector<std::uint32_t> roots;
  std::vector<std::uint32_t> columns;
  std::vector<JoinedPattern::Join> joins;
};

/// What is known to hold of some nodes, which need not form trees.
class Graph {
public:
  static constexpr std::size_t most_vertices = 256;
  using Vertices = std::bitset<most_vertices>;

  explicit Graph(std::size_t size) : vertices_(size) {}
  explicit Graph(const Forest& forest);

  std::size_t size() const { return vertices_.size(); }
  std::uint32_t add_vertex();
  /// These add facts, after which `close` must be called.
  void add_tests(std::uint32_t vertex, const TreePattern::Node& tests);
  void add_edge(std::uint32_t above, std::uint32_t below, bool deep);
  void add_join(std::uint32_t left, std::uint32_t right);
  /// Adds all of a forest, with its nodes at these vertices.
  void add(const Forest& forest, std::span<const std::uint32_t> places);
  void close();

  /// Narrows the vertices that each node may have to those at which its whole subtree embeds.
  void narrow(const Forest& forest, std::vector<Vertices>& images) const;
  const Vertices& reached(std::uint32_t from, bool deep) const {
    return deep ? vertices_[from].descendants : vertices_[from].children;
  }
  bool are_equal(std::uint32_t left, std::uint32_t right) const {
    return left == right || vertices_[left].equals[right];
  }

private:
  struct Vertex {
    TreePattern::Node tests;
    Vertices children;
    Vertices descendants;
    Vertices equals;
  };

  bool place_ancestors();

  std::vector<Vertex> vertices_;
};

/// For each column of a view, a node of a query.
using Embedding = std::vector<std::uint32_t>;

/// The ways in which a query implies a view, up to a limit.
std::vector<Embedding> embeddings(const Forest& view, const Forest& query, const Graph& of_query);

}  // namespace pando::views
