#include "index/views/embedding.hpp"

#include <algorithm>
#include <numeric>

namespace pando::views {
namespace {

using Test = TreePattern::Node;

constexpr std::size_t most_embeddings = 16;
constexpr std::size_t most_steps = 4096;

/// Whether each of what is wanted follows from one of what is known.
template <class T, class Follows>
bool all_follow(const std::vector<T>& known, const std::vector<T>& wanted, Follows follows) {
  return std::ranges::all_of(wanted, [&](const T& goal) {
    return std::ranges::any_of(known, [&](const T& fact) { return follows(fact, goal); });
  });
}

bool implies(const Test& known, const Test& wanted) {
  const auto is_subset = [](const TreePattern::Values& fact, const TreePattern::Values& goal) {
    return std::ranges::includes(goal.texts, fact.texts);
  };
  const auto holds_part = [](const std::string& fact, const std::string& goal) {
    return fact.find(goal) != std::string::npos;
  };
  return known.attribute == wanted.attribute && known.text == wanted.text &&
         (wanted.name.empty() || known.name == wanted.name) &&
         (!wanted.uri || known.uri == wanted.uri) &&
         all_follow(known.values, wanted.values, is_subset) &&
         all_follow(known.words, wanted.words, std::equal_to()) &&
         all_follow(known.substrings, wanted.substrings, holds_part);
}

class Search {
public:
  Search(const Forest& view, const Graph& query, std::vector<Graph::Vertices> allowed)
      : view_(view), query_(query), allowed_(std::move(allowed)), images_(view.size()) {
    for (std::uint32_t node = 0; node < view.size(); ++node) {
      const auto is_below = [&](std::uint32_t column) { return view.is_at_or_below(column, node); };
      if (std::ranges::any_of(view.columns, is_below)) {
        placed_.push_back(node);
      }
    }
    place(0);
  }

  std::set<Embedding> found;

private:
  void place(std::size_t index) {
    if (index == placed_.size()) {
      return finish();
    }
    const std::uint32_t node = placed_[index];
    Graph::Vertices choices = allowed_[node];
    if (!view_.is_root(node)) {
      choices &= query_.reached(images_[view_.nodes[node].parent], view_.nodes[node].deep);
    }
    for (std::uint32_t image = 0; image < query_.size(); ++image) {
      if (choices[image] && ++steps_ < most_steps && found.size() < most_embeddings) {
        images_[node] = image;
        place(index + 1);
      }
    }
  }

  void finish() {
    const auto holds = [this](const JoinedPattern::Join& join) {
      return query_.are_equal(images_[join.first], images_[join.second]);
    };
    if (std::ranges::all_of(view_.joins, holds)) {
      Embedding embedding;
      for (const std::uint32_t column : view_.columns) {
        embedding.push_back(images_[column]);
      }
      found.insert(std::move(embedding));
    }
  }

  const Forest& view_;
  const Graph& query_;
  std::vector<Graph::Vertices> allowed_;
  /// The nodes on the ways to columns. Where the others lie makes no difference.
  std::vector<std::uint32_t> placed_;
  std::vector<std::uint32_t> images_;
  std::size_t steps_ = 0;
};

}  // namespace

Forest::Forest(const JoinedPattern& pattern) : source(&pattern) {
  for (const JoinedPattern::Tree& tree : pattern.trees) {
    roots.push_back(size());
    for (const Test& node : tree.pattern.nodes) {
      nodes.emplace_back(node).parent += roots.back();
      trees.push_back(static_cast<std::uint32_t>(roots.size() - 1));
    }
  }
  for (const JoinedPattern::Column& column : pattern.columns) {
    columns.push_back(roots[column.tree] + column.node);
  }
  for (const auto& [left, right] : pattern.joins) {
    joins.emplace_back(columns[left], columns[right]);
  }
}

bool Forest::is_at_or_below(std::uint32_t node, std::uint32_t top) const {
  while (node > top && !is_root(node)) {
    node = nodes[node].parent;
  }
  return node == top;
}

Graph::Graph(const Forest& forest) : vertices_(forest.size()) {
  std::vector<std::uint32_t> places(forest.size());
  std::iota(places.begin(), places.end(), 0);
  add(forest, places);
  close();
}

std::uint32_t Graph::add_vertex() {
  vertices_.emplace_back();
  return static_cast<std::uint32_t>(vertices_.size() - 1);
}

void Graph::add_tests(std::uint32_t vertex, const Test& tests) {
  Test& known = vertices_[vertex].tests;
  known.attribute = tests.attribute;
  known.text = tests.text;
  known.name = tests.name.empty() ? known.name : tests.name;
  known.uri = tests.uri ? tests.uri : known.uri;
  std::ranges::copy(tests.values, std::back_inserter(known.values));
  std::ranges::copy(tests.words, std::back_inserter(known.words));
  std::ranges::copy(tests.substrings, std::back_inserter(known.substrings));
}

void Graph::add_edge(std::uint32_t above, std::uint32_t below, bool deep) {
  vertices_[above].descendants.set(below);
  if (!deep) {
    vertices_[above].children.set(below);
  }
}

void Graph::add_join(std::uint32_t left, std::uint32_t right) {
  vertices_[left].equals.set(right);
  vertices_[right].equals.set(left);
}

void Graph::add(const Forest& forest, std::span<const std::uint32_t> places) {
  for (std::uint32_t node = 0; node < forest.size(); ++node) {
    add_tests(places[node], forest.nodes[node]);
    if (!forest.is_root(node)) {
      add_edge(places[forest.nodes[node].parent], places[node], forest.nodes[node].deep);
    }
  }
  for (const auto& [left, right] : forest.joins) {
    add_join(places[left], places[right]);
  }
}

void Graph::close() {
  do {
    for (std::uint32_t via = 0; via < size(); ++via) {
      for (Vertex& vertex : vertices_) {
        if (vertex.descendants[via]) {
          vertex.descendants |= vertices_[via].descendants;
        }
        if (vertex.equals[via]) {
          vertex.equals |= vertices_[via].equals;
        }
      }
    }
  } while (place_ancestors());
}

// An ancestor of a node that cannot be its parent is an ancestor of that parent:
// //a//c and //b/c, with the same c, give //a//b/c.
bool Graph::place_ancestors() {
  bool has_changed = false;
  for (std::uint32_t parent = 0; parent < size(); ++parent) {
    const Vertex& known = vertices_[parent];
    for (Vertex& ancestor : vertices_) {
      if (!ancestor.descendants[parent] && (ancestor.descendants & known.children).any() &&
          !known.tests.name.empty() && !ancestor.tests.name.empty() &&
          known.tests.name != ancestor.tests.name) {
        ancestor.descendants.set(parent);
        has_changed = true;
      }
    }
  }
  return has_changed;
}

void Graph::narrow(const Forest& forest, std::vector<Vertices>& images) const {
  for (std::uint32_t node = forest.size(); node-- > 0;) {
    const Test& test = forest.nodes[node];
    for (std::uint32_t vertex = 0; vertex < size(); ++vertex) {
      images[node][vertex] = images[node][vertex] && implies(vertices_[vertex].tests, test);
    }
    for (std::uint32_t vertex = 0; !forest.is_root(node) && vertex < size(); ++vertex) {
      if ((reached(vertex, test.deep) & images[node]).none()) {
        images[test.parent].reset(vertex);
      }
    }
  }
}

std::vector<Embedding> embeddings(const Forest& view, const Forest& query, const Graph& of_query) {
  std::vector<Graph::Vertices> allowed(view.size(), ~Graph::Vertices());
  for (std::uint32_t tree = 0; tree < view.roots.size(); ++tree) {
    Graph::Vertices& roots = allowed[view.roots[tree]].reset();
    for (std::uint32_t other = 0; other < query.roots.size(); ++other) {
      roots[query.roots[other]] =
          covers(view.source->trees[tree].origin, query.source->trees[other].origin);
    }
  }
  of_query.narrow(view, allowed);
  const Search search(view, of_query, std::move(allowed));
  return {search.found.begin(), search.found.end()};
}

}  // namespace pando::views
