#include "index/views/rewriting.hpp"

#include <algorithm>

namespace pando::views {
namespace {

using enum Step::Kind;
using Kept = std::vector<std::optional<Aspect>>;
using Nodes = std::bitset<JoinedPattern::most_nodes>;

constexpr std::size_t most_uses = 8;
/// Looking at a set of uses takes one step, and a proof takes one for each vertex.
constexpr std::size_t most_steps = 50'000;
/// What it costs to ask for a view, and for each document of it, as so many bytes.
constexpr std::uint64_t view_cost = 4096;
constexpr std::uint64_t document_cost = 256;

std::uint64_t cost_of(const Use& use) {
  return view_cost + document_cost * use.size.documents + use.size.bytes;
}

TreePattern::Node value_tests_of(const TreePattern::Node& node) {
  return {.attribute = node.attribute,
          .values = node.values,
          .text = node.text,
          .substrings = node.substrings};
}

/// What a rewriting is known to say of the documents. Its first vertices are the nodes of the
/// query, of which only those that it has the ids of are connected.
class Expansion {
public:
  Expansion(const Forest& query, const Rewriting& rewriting)
      : query_(query), kept_(rewriting.kept(query)), graph_(query.size()) {
    for (const Use& use : rewriting.uses) {
      add(use);
    }
    for (const Step& step : rewriting.steps) {
      if (step.kind == navigate) {
        add_branch(step, rewriting.filled_by(step, query));
      } else {
        add(step);
      }
    }
  }

  std::size_t size() const { return graph_.size(); }

  /// The query implies the rewriting by the way in which that is made. This shows the converse.
  bool implies_query() {
    std::vector<Graph::Vertices> images(query_.size(), ~Graph::Vertices());
    const auto pin = [&](std::uint32_t node, Aspect wanted) {
      images[node].reset().set(node);
      return kept_[node] >= wanted;
    };
    bool is_covered = !is_too_large_;
    for (std::size_t i = 0; i < query_.columns.size(); ++i) {
      is_covered = is_covered && pin(query_.columns[i], query_.source->columns[i].aspect);
    }
    for (const std::uint32_t root : query_.roots) {
      is_covered = is_covered && pin(root, Aspect::id);
    }
    if (!is_covered) {
      return false;
    }
    graph_.close();
    graph_.narrow(query_, images);
    return std::ranges::all_of(query_.roots,
                               [&](std::uint32_t root) { return images[root][root]; }) &&
           std::ranges::all_of(query_.joins, [this](const JoinedPattern::Join& join) {
             return graph_.are_equal(join.first, join.second);
           });
  }

private:
  std::uint32_t new_vertex() {
    is_too_large_ = is_too_large_ || graph_.size() == Graph::most_vertices;
    return is_too_large_ ? 0 : graph_.add_vertex();
  }

  void add(const Use& use) {
    std::vector<std::uint32_t> places;
    for (std::uint32_t node = 0; node < use.forest->size(); ++node) {
      const auto column = std::ranges::find(use.forest->columns, node);
      places.push_back(column == use.forest->columns.end()
                           ? new_vertex()
                           : use.nodes[column - use.forest->columns.begin()]);
    }
    graph_.add(*use.forest, places);
  }

  void add_branch(const Step& step, const std::vector<std::uint32_t>& filled) {
    std::vector<std::uint32_t> places(query_.size(), step.node);
    for (std::uint32_t node = step.other; node < query_.size(); ++node) {
      if (query_.is_at_or_below(node, step.other)) {
        places[node] = std::ranges::count(filled, node) > 0 ? node : new_vertex();
        graph_.add_tests(places[node], query_.nodes[node]);
        graph_.add_edge(places[query_.nodes[node].parent], places[node], query_.nodes[node].deep);
      }
    }
    for (const std::uint32_t node : filled) {
      kept_[node] = Aspect::subtree;
    }
  }

  /// One whose operands are no longer there says nothing.
  void add(const Step& step) {
    const Aspect needed = step.kind == same_value ? Aspect::value : Aspect::id;
    if (step.kind == test_node) {
      graph_.add_tests(step.node, query_.nodes[step.node]);
    } else if (step.kind == test_value) {
      graph_.add_tests(step.node, value_tests_of(query_.nodes[step.node]));
    } else if (kept_[step.node] >= needed && kept_[step.other] >= needed) {
      step.kind == same_value ? graph_.add_join(step.node, step.other)
                              : graph_.add_edge(step.node, step.other, step.kind == ancestor);
    }
  }

  const Forest& query_;
  Kept kept_;
  Graph graph_;
  bool is_too_large_ = false;
};

/// Ties each node that there is to the nearest above it.
void add_structural_steps(const Forest& query, const Kept& kept, std::vector<Step>& steps) {
  for (std::uint32_t node = 0; node < query.size(); ++node) {
    std::uint32_t above = query.nodes[node].parent;
    while (!kept[above] && !query.is_root(above)) {
      above = query.nodes[above].parent;
    }
    const bool is_child = above == query.nodes[node].parent && !query.nodes[node].deep;
    const Step step{is_child ? parent : ancestor, above, node};
    if (kept[node] && above != node && std::ranges::count(steps, step) == 0) {
      steps.push_back(step);
    }
  }
}

/// All that could be applied to some uses, with the dearest first.
Rewriting with_all_steps(const Forest& query, std::vector<Use> uses) {
  Rewriting rewriting{std::move(uses)};
  std::vector<Step>& steps = rewriting.steps;
  const Kept stored = rewriting.kept(query);
  Kept reached = stored;
  for (std::uint32_t node = 0; node < query.size(); ++node) {
    if (const std::uint32_t above = query.nodes[node].parent;
        above != node && stored[above] == Aspect::subtree) {
      for (const std::uint32_t filled :
           rewriting.filled_by(steps.emplace_back(Step{navigate, above, node}), query)) {
        reached[filled] = Aspect::subtree;
      }
    }
  }
  for (std::uint32_t node = 0; node < query.size(); ++node) {
    if (stored[node] >= Aspect::value) {
      steps.push_back({stored[node] == Aspect::subtree ? test_node : test_value, node});
    }
  }
  for (const auto& [left, right] : query.joins) {
    steps.push_back({same_value, left, right});
  }
  add_structural_steps(query, stored, steps);
  add_structural_steps(query, reached, steps);
  return rewriting;
}

/// Tries ever larger sets of uses, and only those that are cheaper than the best so far.
class Search {
public:
  Search(const Forest& query, std::vector<Use> uses) : query_(query), uses_(std::move(uses)) {
    std::ranges::stable_sort(uses_, {}, cost_of);
    Nodes within_reach;
    for (const Use& use : uses_) {
      within_reach |= reaches_.emplace_back(reach_of(use));
    }
    for (const std::uint32_t column : query.columns) {
      wanted_.set(column);
    }
    for (std::size_t size = 1; size <= most_uses && (wanted_ & ~within_reach).none(); ++size) {
      choose(size, 0, {}, 0);
    }
  }

  std::optional<Rewriting> best;

private:
  Nodes reach_of(const Use& use) const {
    Nodes nodes;
    for (std::size_t column = 0; column < use.nodes.size(); ++column) {
      const bool is_whole = use.view->pattern.columns[column].aspect == Aspect::subtree;
      for (std::uint32_t node = 0; node < query_.size(); ++node) {
        nodes[node] = nodes[node] || node == use.nodes[column] ||
                      (is_whole && query_.is_at_or_below(node, use.nodes[column]));
      }
    }
    return nodes;
  }

  void choose(std::size_t more, std::size_t first, const Nodes& reach, std::uint64_t cost) {
    if (more == 0 && (wanted_ & ~reach).none()) {
      Rewriting rewriting = with_all_steps(query_, chosen_);
      Expansion expansion(query_, rewriting);
      steps_ += expansion.size();
      if (expansion.implies_query()) {
        best = std::move(rewriting);
        least_cost_ = cost;
      }
    }
    for (std::size_t i = first; more > 0 && i + more <= uses_.size(); ++i) {
      if (++steps_ > most_steps || cost + more * cost_of(uses_[i]) >= least_cost_) {
        return;
      }
      chosen_.push_back(uses_[i]);
      choose(more - 1, i + 1, reach | reaches_[i], cost + cost_of(uses_[i]));
      chosen_.pop_back();
    }
  }

  const Forest& query_;
  std::vector<Use> uses_;
  std::vector<Nodes> reaches_;
  Nodes wanted_;
  std::vector<Use> chosen_;
  std::uint64_t least_cost_ = UINT64_MAX;
  std::size_t steps_ = 0;
};

}  // namespace

std::uint32_t Use::root_of(std::uint32_t tree) const {
  return nodes[std::ranges::find(forest->columns, forest->roots[tree]) - forest->columns.begin()];
}

Kept Rewriting::kept(const Forest& query) const {
  Kept aspects(query.size());
  for (const Use& use : uses) {
    for (std::size_t column = 0; column < use.nodes.size(); ++column) {
      std::optional<Aspect>& aspect = aspects[use.nodes[column]];
      aspect = std::max(aspect.value_or(Aspect::id), use.view->pattern.columns[column].aspect);
    }
  }
  return aspects;
}

std::vector<std::uint32_t> Rewriting::filled_by(const Step& navigation, const Forest& query) const {
  const Kept stored = kept(query);
  std::vector<std::uint32_t> nodes;
  for (std::uint32_t node = navigation.other; node < query.size(); ++node) {
    if ((stored[node] || std::ranges::count(query.columns, node) > 0) &&
        query.is_at_or_below(node, navigation.other)) {
      nodes.push_back(node);
    }
  }
  return nodes;
}

std::uint64_t Rewriting::cost() const {
  std::uint64_t sum = 0;
  for (const Use& use : uses) {
    sum += cost_of(use);
  }
  return sum;
}

std::optional<Rewriting> rewrite(const Forest& query, std::vector<Use> uses) {
  std::optional<Rewriting> best = Search(query, std::move(uses)).best;
  for (std::size_t i = 0; best && i < best->steps.size();) {
    Rewriting shorter = *best;
    shorter.steps.erase(shorter.steps.begin() + static_cast<std::ptrdiff_t>(i));
    if (Expansion(query, shorter).implies_query()) {
      best = std::move(shorter);
    } else {
      ++i;
    }
  }
  return best;
}

}  // namespace pando::views
