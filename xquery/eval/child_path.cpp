// Paths of child and attribute steps, such as `$b/bidder[1]/increase/text()`, which are most of
// what queries do. One operator walks all the steps, and makes items only of the nodes at the end.

#include <algorithm>
#include <array>

#include "xquery/compile/forms.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/eval/step_matcher.hpp"
#include "xquery/eval/tree_writer.hpp"
#include "xquery/model/table_index.hpp"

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

/// Finds in a path summary whether all that a step matches below an element are its children, which
/// saves a look at the parent of each. It does so for the first name that it meets in a table.
class ShallowTest {
public:
  ShallowTest(Lowering& lowering, const ast::Step& step)
      : id_(lowering.new_step()), for_elements_(step.test.kind == NodeKind::element) {}

  bool passes(Context& context, Node origin, TagFilter matches) const {
    ResolvedTest& resolved = context.resolved(id_);
    const Tag tag = origin.table->tag(origin.row);
    if (resolved.table != origin.table->serial()) [[unlikely]] {
      const bool shallow = for_elements_ && is_shallow(*origin.table, tag, matches);
      resolved = {origin.table->serial(), {shallow ? UINT32_MAX : 0, tag.bits}};
    }
    return !resolved.filter.passes_nothing() && resolved.filter.passes(tag);
  }

private:
  static constexpr std::size_t least_rows_a_path = 64;

  static bool is_shallow(const NodeTable& table, Tag origin, TagFilter matches) {
    const TableIndex* const index = table.index();
    if (index == nullptr || index->paths.size() > index_of(table.end()) / least_rows_a_path) {
      return false;
    }
    // The paths are in preorder, so those below a child of an origin lie before that child's end.
    PathId deep_until{};
    for (PathId id{1}; id < (*index)[PathId{}].end; id = next(id)) {
      const TableIndex::Path& path = (*index)[id];
      if (id < deep_until && matches.passes(path.tag)) {
        return false;
      }
      if ((*index)[path.parent].tag.bits == origin.bits) {
        deep_until = std::max(deep_until, path.end);
      }
    }
    return true;
  }

  StepId id_;
  bool for_elements_;
};

class ChildPath final : public Operator {
public:
  ChildPath(Lowering& lowering, const ast::Expr& expr, const Route& route)
      : Operator(expr),
        origins_(lowering(*route.origin)),
        variable_(lowering.slot(ast::referenced_variable(*route.origin))) {
    for (const auto& [step, position] : route.steps) {
      hops_.push_back({StepMatcher(lowering, *step), ShallowTest(lowering, *step),
                       step->axis == Axis::attribute, position});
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
    ShallowTest shallow;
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
    const bool shallow = hop->shallow.passes(context, node, walk.filter());
    if (hop->position == every_position) {
      return walk.children(node.row, node.row + 1, go_on, shallow);
    }
    Row found{};
    auto count_down = [&found, left = hop->position](Row row) mutable {
      found = row;
      return --left != 0;
    };
    const bool ran_out = walk.children(node.row, node.row + 1, count_down, shallow);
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
