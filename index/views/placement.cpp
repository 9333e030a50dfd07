#include "index/views/placement.hpp"

#include <algorithm>

namespace pando::views {
namespace {

using Relation = Condition::Kind;

bool is_local(const Step& step) {
  return step.kind < Step::Kind::same_value;
}

Aspect aspect_for(const Step& step) {
  if (step.kind == Step::Kind::test_value || step.kind == Step::Kind::same_value) {
    return Aspect::value;
  }
  return is_local(step) ? Aspect::subtree : Aspect::id;
}

class Placer {
public:
  Placer(const Forest& query, Rewriting rewriting)
      : query_(query), rewriting_(std::move(rewriting)), slots_(query.size()) {
    std::ranges::stable_sort(rewriting_.uses, std::greater(),
                             [](const Use& use) { return use.size.bytes; });
    assign_slots();
    pending_ = rewriting_.steps;
  }

  PlacedRewriting place() && {
    std::vector<Plan> leaves;
    for (const Use& use : rewriting_.uses) {
      leaves.push_back(leaf_of(use));
    }
    Plan plan = std::move(leaves.front());
    leaves.erase(leaves.begin());
    while (!leaves.empty()) {
      const auto next = std::ranges::min_element(
          leaves, {}, [&](const Plan& leaf) { return looseness(plan.output, leaf.output); });
      plan = join(std::move(plan), std::move(*next));
      leaves.erase(next);
    }
    std::vector<std::string> labels;
    for (const std::uint32_t node : nodes_) {
      const TreePattern::Node& test = query_.nodes[node];
      labels.push_back(query_.is_root(node) ? "the document"
                       : test.text
                           ? "text()"
                           : (test.attribute ? "@" : "") + (test.name.empty() ? "*" : test.name));
    }
    return {std::move(plan), std::move(ordering_), std::move(labels)};
  }

private:
  /// Gives a node a slot, which keeps at least this much after its scan.
  Slot carry(std::uint32_t node, std::optional<Aspect> aspect) {
    if (!slots_[node]) {
      slots_[node] = static_cast<Slot>(nodes_.size());
      nodes_.push_back(node);
      carried_.emplace_back();
    }
    const Slot slot = slots_[node].value();
    carried_[slot] = std::max(carried_[slot], aspect);
    return slot;
  }

  void assign_slots() {
    for (std::size_t i = 0; i < query_.columns.size(); ++i) {
      carry(query_.columns[i], query_.source->columns[i].aspect);
    }
    std::vector<unsigned> sources(query_.size());
    const auto count = [&](const std::vector<std::uint32_t>& nodes) {
      for (const std::uint32_t node : nodes) {
        if (++sources[node] > 1) {
          carry(node, Aspect::id);
        }
      }
    };
    for (const Use& use : rewriting_.uses) {
      count(use.nodes);
    }
    for (const Step& step : rewriting_.steps) {
      if (step.kind == Step::Kind::navigate) {
        count(rewriting_.filled_by(step, query_));
      }
      carry(step.node, is_local(step) ? std::nullopt : std::optional(aspect_for(step)));
      if (!is_local(step)) {
        carry(step.other, aspect_for(step));
      }
    }
    assign_ordering();
  }

  void assign_ordering() {
    ordering_.keys = query_.source->order;
    const Use& streamed = rewriting_.uses.front();
    const std::uint32_t sorted = streamed.nodes[streamed.view->pattern.order.front()];
    const std::uint32_t first = query_.columns[ordering_.keys.front()];
    ordering_.by_document = !query_.is_at_or_below(first, sorted);
    if (query_.trees[first] == query_.trees[sorted]) {
      ordering_.guide = carry(ordering_.by_document ? first : sorted, Aspect::id);
    }
  }

  Slot slot_of(std::uint32_t node) const { return slots_[node].value(); }

  Plan leaf_of(const Use& use) {
    const View& view = *use.view;
    Plan plan{view.keeper};
    Scan scan{view.id, view.name};
    Shape has(nodes_.size());
    for (std::size_t column = 0; column < use.nodes.size(); ++column) {
      if (const std::optional<Slot> slot = scan.slots.emplace_back(slots_[use.nodes[column]])) {
        const Aspect aspect = view.pattern.columns[column].aspect;
        has[*slot] = std::max(has[*slot].value_or(aspect), aspect);
        scan.with_subtrees |= aspect == Aspect::subtree && carried_[*slot] >= Aspect::value;
      }
    }
    for (std::uint32_t tree = 0; tree < view.pattern.trees.size(); ++tree) {
      scan.trees.push_back(query_.trees[use.root_of(tree)]);
    }
    const Shape stored = has;
    std::erase_if(pending_, [&](const Step& step) {
      const bool applies = is_local(step) && stored[slot_of(step.node)] >= aspect_for(step);
      if (applies) {
        scan.with_subtrees |= stored[slot_of(step.node)] == Aspect::subtree;
        add_local(step, plan, has);
      }
      return applies;
    });
    plan.scan = std::move(scan);
    plan.conditions = take_conditions(has, has);
    for (Slot slot = 0; slot < has.size(); ++slot) {
      plan.output.push_back(std::min(has[slot], carried_[slot]));
    }
    return plan;
  }

  void add_local(const Step& step, Plan& plan, Shape& has) const {
    if (step.kind != Step::Kind::navigate) {
      plan.selections.push_back(
          {slot_of(step.node), query_.nodes[step.node], step.kind == Step::Kind::test_node});
      return;
    }
    Navigation& navigation = plan.navigations.emplace_back(Navigation{slot_of(step.node)});
    const std::vector<std::uint32_t> filled = rewriting_.filled_by(step, query_);
    std::vector<std::uint32_t> places(query_.size());
    for (std::uint32_t node = step.other; node < query_.size(); ++node) {
      if (!query_.is_at_or_below(node, step.other)) {
        continue;
      }
      places[node] = static_cast<std::uint32_t>(navigation.pattern.nodes.size());
      navigation.pattern.nodes.emplace_back(query_.nodes[node]).parent =
          places[query_.nodes[node].parent];
      if (std::ranges::count(filled, node) > 0) {
        navigation.nodes.push_back(places[node]);
        has[navigation.slots.emplace_back(slot_of(node))] = Aspect::subtree;
      }
    }
  }

  /// A step as a condition between two inputs, if they have its operands.
  std::optional<Condition> between(const Step& step, const Shape& left, const Shape& right) const {
    if (is_local(step)) {
      return std::nullopt;
    }
    const Slot above = slot_of(step.node);
    const Slot below = slot_of(step.other);
    const Aspect needed = aspect_for(step);
    const bool is_direct = step.kind == Step::Kind::parent;
    const bool by_value = step.kind == Step::Kind::same_value;
    if (left[above] >= needed && right[below] >= needed) {
      return Condition{by_value    ? Relation::same_value
                       : is_direct ? Relation::parent
                                   : Relation::ancestor,
                       above, below};
    }
    if (left[below] >= needed && right[above] >= needed) {
      return Condition{by_value    ? Relation::same_value
                       : is_direct ? Relation::child
                                   : Relation::descendant,
                       below, above};
    }
    return std::nullopt;
  }

  std::vector<Condition> take_conditions(const Shape& left, const Shape& right) {
    std::vector<Condition> conditions;
    std::erase_if(pending_, [&](const Step& step) {
      const std::optional<Condition> condition = between(step, left, right);
      if (condition) {
        conditions.push_back(*condition);
      }
      return condition.has_value();
    });
    return conditions;
  }

  std::vector<Condition> id_joins(const Shape& left, const Shape& right) const {
    std::vector<Condition> conditions;
    for (Slot slot = 0; slot < left.size(); ++slot) {
      if (left[slot] && right[slot]) {
        conditions.push_back(
            {query_.is_root(nodes_[slot]) ? Relation::same_document : Relation::same_node, slot,
             slot});
      }
    }
    return conditions;
  }

  /// The join with the tightest condition comes first, and a product last.
  int looseness(const Shape& left, const Shape& right) const {
    std::vector<Condition> conditions = id_joins(left, right);
    for (const Step& step : pending_) {
      if (const std::optional<Condition> condition = between(step, left, right)) {
        conditions.push_back(*condition);
      }
    }
    constexpr int by_relation[] = {0, 2, 0, 0, 3, 1, 1};
    int least = 4;
    for (const Condition& condition : conditions) {
      least = std::min(least, by_relation[static_cast<int>(condition.kind)]);
    }
    return least;
  }

  Plan join(Plan left, Plan right) {
    Plan plan{.site = left.site, .conditions = id_joins(left.output, right.output)};
    std::ranges::copy(take_conditions(left.output, right.output),
                      std::back_inserter(plan.conditions));
    for (Slot slot = 0; slot < left.output.size(); ++slot) {
      plan.output.push_back(std::max(left.output[slot], right.output[slot]));
    }
    plan.inputs.push_back(std::move(left));
    plan.inputs.push_back(std::move(right));
    return plan;
  }

  const Forest& query_;
  Rewriting rewriting_;
  /// For each node, and for each slot.
  std::vector<std::optional<Slot>> slots_;
  std::vector<std::uint32_t> nodes_;
  Shape carried_;
  Ordering ordering_;
  /// The steps that have no place yet.
  std::vector<Step> pending_;
};

}  // namespace

PlacedRewriting place(const Forest& query, Rewriting rewriting) {
  return Placer(query, std::move(rewriting)).place();
}

}  // namespace pando::views
