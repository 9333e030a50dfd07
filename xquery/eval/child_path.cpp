// Paths of child and attribute steps, such as `$b/bidder[1]/increase/text()`, which are most of
// what queries do. One operator walks all the steps, and makes items only of the nodes at the end.

#include <algorithm>
#include <array>

#include "xquery/compile/forms.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/eval/step_matcher.hpp"
#include "xquery/eval/tree_writer.hpp"

namespace pando::eval {
namespace {

using ast::Axis;
using ast::Kind;

constexpr std::size_t every_position = 0;
constexpr std::size_t last_position = SIZE_MAX;
constexpr std::size_t longest_path = 32;

/// A path as steps from an origin, each of which selects every match or the one at a position.
struct Route {
  const ast::Expr* origin;
  std::vector<std::pair<const ast::Step*, std::size_t>> steps;
};

/// Nodes whose children, taken for each in turn, are in document order.
bool is_level(const ast::Expr& expr) {
  return expr.facts.at_most_one() || (expr.facts.ordered && expr.facts.disjoint);
}

bool is_step(const ast::Expr& expr, Axis axis) {
  return expr.kind == Kind::step && expr.as<ast::Step>().axis == axis && is_level(expr[0]);
}

/// For `child::a[2]` and `child::a[last()]`.
std::size_t selected_position(const ast::Expr& expr) {
  if (expr.kind != Kind::filter || !is_step(expr[0], Axis::child) ||
      !expr[0][0].facts.at_most_one()) {
    return every_position;
  }
  if (expr[1].kind == Kind::literal && expr[1].as<ast::Literal>().value.is_small_integer()) {
    return std::max<std::int64_t>(expr[1].as<ast::Literal>().value.as_integer(), every_position);
  }
  const ast::Variable* size = expr.as<ast::Focused>().focus.size;
  return size != nullptr && referenced_variable(expr[1]) == size ? last_position : every_position;
}

Route route_of(const ast::Expr& expr, std::size_t steps_left) {
  const std::size_t position = selected_position(expr);
  const ast::Expr& step = position == every_position ? expr : expr[0];
  if (steps_left > 0 && (is_step(step, Axis::child) || is_step(step, Axis::attribute))) {
    Route route = route_of(step[0], steps_left - 1);
    route.steps.emplace_back(&step.as<ast::Step>(), position);
    return route;
  }
  if (steps_left > 0 && expr.kind == Kind::path && is_level(expr[0]) && expr[0].facts.is_nodes()) {
    const Route right = route_of(expr[1], steps_left - 1);
    if (!right.steps.empty() &&
        referenced_variable(*right.origin) == expr.as<ast::Focused>().focus.item) {
      Route route = route_of(expr[0], steps_left - right.steps.size());
      route.steps.insert(route.steps.end(), right.steps.begin(), right.steps.end());
      return route;
    }
  }
  return {&expr, {}};
}

class ChildPath final : public Operator {
public:
  ChildPath(Lowering& lowering, const ast::Expr& expr, const Route& route)
      : Operator(expr),
        origins_(lowering(*route.origin)),
        variable_(lowering.slot(ast::referenced_variable(*route.origin))) {
    for (const auto& [step, position] : route.steps) {
      hops_.push_back({StepMatcher(lowering, *step), step->axis == Axis::attribute, position});
    }
  }

  bool push(Frame& frame, ItemSink sink) const override {
    return for_each(frame, [sink](Node node) { return sink(node); });
  }

  Item first(Frame& frame) const override {
    Item found;
    for_each(frame, [&found](Node node) {
      found = node;
      return false;
    });
    return found;
  }

  bool test(Frame& frame) const override {
    return !for_each(frame, [](Node /*node*/) { return false; });
  }

  Item atom(Frame& frame) const override {
    Item found;
    for_each(frame, [&](Node node) {
      if (found) {
        atom_of(frame, Sequence(std::array{found, Item(node)}));  // which refuses two
      }
      found = typed_value(node);
      return true;
    });
    return found;
  }

  void emit(Frame& frame, TreeWriter& writer) const override {
    for_each(frame, [&](Node node) {
      blame(frame);
      writer.item(node);
      return true;
    });
  }

private:
  using NodeSink = Callback<bool(Node)>;

  struct Hop {
    StepMatcher matcher;
    bool to_attribute;
    std::size_t position;
  };

  bool for_each(Frame& frame, NodeSink sink) const {
    const auto from = [&](const Item& origin) {
      return descend(frame.context, hops_.data(), hops_[0].matcher.origin(frame.context, origin),
                     sink);
    };
    return variable_ ? std::ranges::all_of(frame[*variable_], from) : origins_->push(frame, from);
  }

  bool descend(Context& context, const Hop* hop, Node node, const NodeSink& sink) const {
    const AxisWalk walk = hop->matcher.walk_in(context, *node.table);
    const auto go_on = [&](Row row) {
      return hop == &hops_.back() ? sink({node.table, row})
                                  : descend(context, hop + 1, {node.table, row}, sink);
    };
    if (hop->to_attribute) {
      return walk.attributes(node.row, go_on);
    }
    if (hop->position == every_position) {
      return walk.children(node.row, node.row + 1, go_on);
    }
    Row found{};
    const bool ran_out =
        walk.children(node.row, node.row + 1, [&found, left = hop->position](Row row) mutable {
          found = row;
          return --left != 0;
        });
    return (hop->position == last_position ? found == Row{} : ran_out) || go_on(found);
  }

  OperatorPtr origins_;
  std::optional<Slot> variable_;
  std::vector<Hop> hops_;
};

}  // namespace

OperatorPtr lower_child_path(Lowering& lowering, const ast::Expr& expr) {
  const Route route = route_of(expr, longest_path);
  return route.steps.empty() ? nullptr : std::make_unique<ChildPath>(lowering, expr, route);
}

}  // namespace pando::eval
