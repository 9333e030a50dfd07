#include <algorithm>
#include <set>

#include "xquery/compile/forms.hpp"
#include "xquery/eval/document_order.hpp"
#include "xquery/eval/step_matcher.hpp"

namespace pando::eval {
namespace {

using ast::Axis;

/// What all steps share: the node test, and an input that must be nodes.
class Step : public Operator {
protected:
  Step(Lowering& lowering, const ast::Expr& expr, const ast::Expr& input)
      : Operator(expr),
        step_(expr.as<ast::Step>()),
        input_(lowering(input)),
        input_ordered_(input.facts.ordered),
        matcher_(lowering, step_) {}

  AxisWalk walk_in(Frame& frame, const NodeTable& table) const {
    return matcher_.walk_in(frame.context, table);
  }
  Node node_of(Frame& frame, const Item& item) const {
    return matcher_.origin(frame.context, item);
  }

  /// The input nodes in document order, each once.
  Sequence sorted_input(Frame& frame) const {
    Sequence nodes = input_->value(frame);
    for (const Item& item : nodes) {
      node_of(frame, item);
    }
    sort_nodes(nodes);
    return nodes;
  }

  bool push_sorted_input(Frame& frame, ItemSink sink) const {
    return input_ordered_ ? input_->push(frame, sink) : push_all(sorted_input(frame), sink);
  }

  const ast::Step& step_;
  OperatorPtr input_;

private:
  bool input_ordered_;
  StepMatcher matcher_;
};

/// A step whose results are in order when it is taken from each input node in turn.
template <Axis axis>
class StreamingStep final : public Step {
public:
  StreamingStep(Lowering& lowering, const ast::Expr& expr) : Step(lowering, expr, expr[0]) {
    if (expr[0].facts.occurrence == Occurrence::one) {
      variable_ = lowering.slot(ast::referenced_variable(expr[0]));
    }
  }

  bool push(Frame& frame, ItemSink sink) const override {
    const auto from = [&](const Item& origin) {
      const Node node = node_of(frame, origin);
      return walk_in(frame, *node.table).walk(axis, node.row, [&](Row row) {
        return sink(origin.at(row));
      });
    };
    return variable_ ? from(frame[*variable_].front()) : push_sorted_input(frame, from);
  }

private:
  std::optional<Slot> variable_;
};

/// A step down from nodes that may contain one another: each subtree is scanned once, and the nodes
/// inside it are skipped (a staircase join). `//@name` is such a scan too.
class DescendantStep final : public Step {
public:
  DescendantStep(Lowering& lowering, const ast::Expr& expr)
      : Step(lowering, expr, expr.as<ast::Step>().axis == Axis::attribute ? expr[0][0] : expr[0]) {}

  bool push(Frame& frame, ItemSink sink) const override {
    return for_each_subtree(frame, [&](const Item& origin, const AxisWalk& walk, Row end) {
      return walk.scan(origin.as_node().row + skipped(), end,
                       [&](Row row) { return sink(origin.at(row)); });
    });
  }

  std::size_t count(Frame& frame) const override {
    std::size_t rows = 0;
    for_each_subtree(frame, [&](const Item& origin, const AxisWalk& walk, Row end) {
      rows += walk.count(origin.as_node().row + skipped(), end);
      return true;
    });
    return rows;
  }

private:
  std::uint32_t skipped() const { return step_.axis == Axis::descendant_or_self ? 0 : 1; }

  template <class Visit>
  bool for_each_subtree(Frame& frame, Visit visit) const {
    std::uint64_t table = 0;
    Row end{};
    return push_sorted_input(frame, [&](const Item& origin) {
      const Node node = node_of(frame, origin);
      if (node.table->serial() == table && node.row < end) {
        return true;
      }
      table = node.table->serial();
      end = node.table->end(node.row);
      frame.context.poll();
      return visit(origin, walk_in(frame, *node.table), end);
    });
  }
};

/// The children of nodes that may contain one another. A parent stays open until the input has
/// passed its subtree, so the children of all come out in document order, with no sort.
class NestedChildStep final : public Step {
public:
  NestedChildStep(Lowering& lowering, const ast::Expr& expr) : Step(lowering, expr, expr[0]) {}

  bool push(Frame& frame, ItemSink sink) const override {
    Open innermost;
    std::vector<Open> outer;
    // Gives the children that start no later than `upto`, and closes the parents that end by then.
    const auto advance = [&](Node upto) {
      while (innermost.parent) {
        const Node parent = innermost.parent.as_node();
        const AxisWalk walk = walk_in(frame, *parent.table);
        const auto visit = [&](Row row) { return sink(innermost.parent.at(row)); };
        if (upto.table == parent.table && upto.row < parent.table->end(parent.row)) {
          return walk.children_before(upto.row + 1, innermost.next, visit);
        }
        if (!walk.children(parent.row, innermost.next, visit)) {
          return false;
        }
        innermost = {};
        if (!outer.empty()) {
          innermost = std::move(outer.back());
          outer.pop_back();
        }
      }
      return true;
    };
    const auto open = [&](const Item& origin) {
      const Node node = node_of(frame, origin);
      if (!advance(node)) {
        return false;
      }
      if (innermost.parent) {
        outer.push_back(std::move(innermost));
      }
      innermost = {origin, node.row + 1};
      return true;
    };
    return push_sorted_input(frame, open) && advance({});
  }

private:
  struct Open {
    Item parent;
    Row next{};
  };
};

/// Any step from any nodes: it gathers the results and sorts them.
class SortingStep final : public Step {
public:
  SortingStep(Lowering& lowering, const ast::Expr& expr) : Step(lowering, expr, expr[0]) {}

  bool push(Frame& frame, ItemSink sink) const override { return push_all(value(frame), sink); }

  Sequence value(Frame& frame) const override {
    const Sequence origins = sorted_input(frame);
    const bool reverse = step_.axis >= Axis::parent;
    Sequence nodes;
    std::set<Node> parents;
    Node widest;
    // Reverse axes go through the input backwards, so that the walk that reaches furthest is first.
    for (std::size_t i = 0; i < origins.size(); ++i) {
      const Item& origin = origins[reverse ? origins.size() - 1 - i : i];
      const Node node = origin.as_node();
      if (origins.size() > 1 && is_covered(node, widest, parents)) {
        continue;
      }
      frame.context.poll();
      walk_in(frame, *node.table).walk(step_.axis, node.row, [&](Row row) {
        nodes.push_back(origin.at(row));
        return true;
      });
    }
    if (reverse) {
      std::ranges::reverse(nodes.edit());
    }
    sort_nodes(nodes);
    return nodes;
  }

  std::size_t count(Frame& frame) const override { return value(frame).size(); }

private:
  /// Whether an earlier walk has found all that this one would. That keeps the long axes linear.
  bool is_covered(Node node, Node& widest, std::set<Node>& parents) const {
    const NodeTable& table = *node.table;
    switch (step_.axis) {
      case Axis::following_sibling:
      case Axis::preceding_sibling:
        return !node.parent() || table.tag(node.row).attached() ||
               !parents.insert(node.parent()).second;
      case Axis::following:
        if (widest.table == &table && table.end(widest.row) <= table.end(node.row)) {
          return true;
        }
        widest = node;
        return false;
      case Axis::preceding: return std::exchange(widest, node).table == &table;
      default: return false;
    }
  }
};

OperatorPtr streaming_step(Lowering& lowering, const ast::Expr& expr) {
  using enum Axis;
  constexpr OperatorPtr (*makers[])(Lowering&, const ast::Expr&) = {
      make_operator<StreamingStep<child>>,
      make_operator<StreamingStep<descendant>>,
      make_operator<StreamingStep<descendant_or_self>>,
      make_operator<StreamingStep<attribute>>,
      make_operator<StreamingStep<self>>,
      make_operator<StreamingStep<following_sibling>>,
      make_operator<StreamingStep<following>>,
      make_operator<StreamingStep<parent>>,
      make_operator<StreamingStep<ancestor>>,
      make_operator<StreamingStep<ancestor_or_self>>,
      make_operator<StreamingStep<preceding_sibling>>,
      make_operator<StreamingStep<preceding>>};
  return makers[static_cast<int>(expr.as<ast::Step>().axis)](lowering, expr);
}

/// Whether the nodes are known not to be attributes, which a scan of a subtree leaves out.
bool has_no_attributes(const ast::Expr& input) {
  if (input.facts.kind) {
    return *input.facts.kind < NodeKind::attribute;
  }
  return input.kind == ast::Kind::step && input.as<ast::Step>().axis <= Axis::descendant;
}

}  // namespace

OperatorPtr lower_step(Lowering& lowering, const ast::Expr& expr) {
  const auto& step = expr.as<ast::Step>();
  const ast::Facts& input = expr[0].facts;
  const Axis axis = step.axis;
  if (axis == Axis::descendant ||
      (axis == Axis::descendant_or_self && has_no_attributes(expr[0])) ||
      (axis == Axis::attribute && ast::is_double_slash(expr[0]) && expr[0][0].facts.is_nodes())) {
    return make_operator<DescendantStep>(lowering, expr);
  }
  if (step.in_axis_order || axis == Axis::attribute || axis == Axis::self ||
      (input.at_most_one() && axis <= Axis::parent) || (axis == Axis::child && input.disjoint)) {
    return streaming_step(lowering, expr);
  }
  return axis == Axis::child ? make_operator<NestedChildStep>(lowering, expr)
                             : make_operator<SortingStep>(lowering, expr);
}

}  // namespace pando::eval
