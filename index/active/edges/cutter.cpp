#include "index/active/edges/cutter.hpp"

#include <algorithm>

#include "index/active/call.hpp"
#include "index/active/grafting.hpp"
#include "xquery/model/identity.hpp"
#include "xquery/model/limits.hpp"

namespace pando::active {
namespace {

std::vector<Node> live_edges(const TableRef& document, const Visit& visit) {
  return visit.document.version.fields.contains(store::field::edges) ? edges_in(root_of(document))
                                                                     : std::vector<Node>();
}

}  // namespace

struct Cutter::Output {
  TreeBuilder tree;
  std::vector<Exit> exits;
};

/// Takes the child elements of one parent in turn, since steps count them.
class Cutter::Siblings {
public:
  Siblings(const Cutter& cutter, const Reach& reach)
      : cutter_(cutter), steps_(reach.steps), seen_(reach.steps.size()) {
    std::ranges::copy_if(steps_, std::back_inserter(deep_),
                         [&](std::uint32_t step) { return cutter.steps_[step].deep; });
  }

  /// What is needed below the next one; nothing if it is not needed at all. One that is needed gets
  /// all that any step may ask of it, as the query tests it again.
  std::optional<Reach> take(Node element) {
    Reach reach{false, deep_};
    bool is_needed = false;
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      const Projection::Step& step = cutter_.steps_[steps_[i]];
      if (!step.name.matches(element.name())) {
        continue;
      }
      // An element that a qualifier leaves out would upset the count.
      const bool counts = !cutter_.visit_.qualifier.is_strict();
      if (counts && ++seen_[i] > step.last) {
        continue;
      }
      is_needed = is_needed || cutter_.open_ends_.may_match(element, step.guard);
      if (!counts || seen_[i] >= step.first) {
        reach.whole = reach.whole || step.whole;
        reach.steps.insert(reach.steps.end(), step.next.begin(), step.next.end());
      }
    }
    if (!is_needed && (deep_.empty() || !cutter_.finds_below(element, deep_))) {
      return std::nullopt;
    }
    std::ranges::sort(reach.steps);
    reach.steps.erase(std::unique(reach.steps.begin(), reach.steps.end()), reach.steps.end());
    return reach;
  }

private:
  const Cutter& cutter_;
  const std::vector<std::uint32_t>& steps_;
  std::vector<std::uint32_t> deep_;
  std::vector<std::uint64_t> seen_;
};

Cutter::Cutter(TableRef document, const Visit& visit, bool keeps_calls)
    : document_(std::move(document)),
      visit_(visit),
      steps_(visit.projection.steps),
      open_ends_({}),
      keeps_calls_(keeps_calls) {
  std::vector<Node> ends = live_edges(document_, visit);
  for (const Node edge : ends) {
    linked_.push_back(edge.parent().row);
  }
  std::ranges::sort(linked_);
  linked_.erase(std::unique(linked_.begin(), linked_.end()), linked_.end());
  if (keeps_calls) {
    std::ranges::copy(calls_in(root_of(document_)), std::back_inserter(ends));
  }
  open_ends_ = OpenEnds(ends);
}

Piece Cutter::cut(Node top, const Reach& reach) const {
  if (reach.whole) {
    Piece piece{document_, top};
    note_exits(top, piece.exits);
    return piece;
  }
  Output out;
  out.tree.start_document();
  const bool is_document = top.kind() == NodeKind::document;
  is_document ? copy_children(top, reach, out) : copy(top, reach, true, out);
  out.tree.close();
  const TableRef table = out.tree.finish();
  return {table, is_document ? root_of(table) : root_of(table).first_element(),
          std::move(out.exits)};
}

std::optional<Exit> Cutter::exit_at(Node element, const Reach& reach) const {
  if (!std::ranges::binary_search(linked_, element.row)) {
    return std::nullopt;
  }
  Exit exit{{std::string(id_of(element)), reach},
            choose(element, visit_.qualifier, visit_.is_at_peer)};
  if (const auto forced = visit_.forced.find(exit.entry.id); forced != visit_.forced.end()) {
    exit.choice = forced->second == visit_.document.name
                      ? Choice{true}
                      : Choice{false, {{forced->second, visit_.qualifier.peer}}};
  }
  // Replicas are fused by their content, so all of that is needed.
  exit.entry.reach.whole |= exit.choice.has_own || exit.choice.takes_all;
  return exit.choice.is_own_alone() ? std::nullopt : std::optional(std::move(exit));
}

void Cutter::note_exits(Node top, std::vector<Exit>& exits) const {
  const NodeTable& table = *document_;
  auto next = std::ranges::lower_bound(linked_, top.row);
  while (next != linked_.end() && *next < table.end(top.row)) {
    std::optional<Exit> exit = exit_at({&table, *next}, {true});
    next = exit && !exit->choice.has_own ? std::ranges::lower_bound(linked_, table.end(*next))
                                         : next + 1;
    if (exit) {
      exits.push_back(std::move(*exit));
    }
  }
}

void Cutter::copy(Node element, const Reach& reach, bool is_top, Output& out) const {
  check_stack();
  open_copy(element, out.tree, is_top ? element.root() : Node());
  std::optional<Exit> exit = exit_at(element, reach);
  const bool evolves = keeps_calls_ && !reach.steps.empty() && open_ends_.lie_in(element);
  if (exit && !exit->choice.has_own) {
    out.exits.push_back(std::move(*exit));
  } else if (exit || reach.whole || evolves) {
    out.tree.copy_children(element);
    note_exits(element, out.exits);
  } else {
    copy_children(element, reach, out);
  }
  out.tree.close();
}

void Cutter::copy_children(Node parent, const Reach& reach, Output& out) const {
  Siblings siblings(*this, reach);
  for (const Node child : parent.children()) {
    if (child.kind() != NodeKind::element || (!linked_.empty() && is_edge(child))) {
      continue;
    }
    if (const std::optional<Reach> below = siblings.take(child)) {
      copy(child, *below, false, out);
    } else if (parent.kind() == NodeKind::document) {
      open_copy(child, out.tree);  // a document keeps its root element
      out.tree.close();
    }
  }
}

bool Cutter::finds_below(Node element, std::span<const std::uint32_t> steps) const {
  if (open_ends_.lie_below(element)) {
    return true;
  }
  for (Node node{element.table, element.row + 1}; node.row < element.table->end(element.row);
       ++node.row) {
    const auto selects = [&](std::uint32_t step) {
      return steps_[step].name.matches(node.name()) &&
             open_ends_.may_match(node, steps_[step].guard);
    };
    if (node.kind() == NodeKind::element && std::ranges::any_of(steps, selects)) {
      return true;
    }
  }
  return false;
}

}  // namespace pando::active
