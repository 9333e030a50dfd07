#include <algorithm>

#include "xquery/compile/static_type.hpp"
#include "xquery/eval/atom_comparison.hpp"
#include "xquery/eval/join_index.hpp"
#include "xquery/eval/operand.hpp"
#include "xquery/eval/range.hpp"
#include "xquery/model/provenance.hpp"

namespace pando::eval {
namespace {

using ast::Kind;

Comparator comparator_of(const ast::Expr& expr) {
  return expr.as<ast::Comparison>().comparator;
}

/// A value comparison, or a general comparison of at most one atom with at most one.
class SingleComparison final : public ItemOperator {
public:
  SingleComparison(Lowering& lowering, const ast::Expr& expr)
      : ItemOperator(expr),
        left_(lowering, expr[0]),
        right_(lowering, expr[1]),
        compare_(expr, comparator_of(expr), expr.kind == Kind::general_comparison) {}

  Item first(Frame& frame) const override {
    const std::optional<bool> result = decide(frame);
    return result || compare_.general() ? Item::boolean(result.value_or(false)) : Item();
  }

  bool test(Frame& frame) const override { return decide(frame).value_or(false); }

private:
  std::optional<bool> decide(Frame& frame) const {
    const Item left = left_.atom(frame);
    if (!left) {
      return std::nullopt;
    }
    const Item right = right_.atom(frame);
    return right ? std::optional(compare_(frame.context, left, right)) : std::nullopt;
  }

  Operand left_;
  Operand right_;
  AtomComparison compare_;
};

/// Holds one side, and streams the other until a pair compares true.
class GeneralComparison final : public BooleanOperator {
public:
  GeneralComparison(Lowering& lowering, const ast::Expr& expr)
      : GeneralComparison(lowering, expr, streamed_side(expr)) {}

  bool test(Frame& frame) const override {
    Sequence held = held_->value(frame);
    if (held.size() != 1 || !held.front().is_atomic()) {
      blame(frame);
      held = atomize(held);
    }
    if (held.size() > most_scanned && compare_.comparator() == Comparator::equal) {
      return meets_many(frame, held);
    }
    return !held.empty() && !streamed_->push_atoms(
                                frame, [&](const Item& atom) { return !meets(frame, atom, held); });
  }

private:
  static constexpr std::size_t most_scanned = 32;

  bool meets(Frame& frame, const Item& atom, const Sequence& held) const {
    frame.context.poll();
    return std::ranges::any_of(
        held, [&](const Item& other) { return compare_(frame.context, atom, other); });
  }

  /// Hashes the held side once the streamed one proves to be long too.
  bool meets_many(Frame& frame, const Sequence& held) const {
    JoinIndex index(Comparator::equal, true, rules_at(expr(), frame.context));
    std::size_t seen = 0;
    return !streamed_->push_atoms(frame, [&](const Item& atom) {
      if (++seen == most_scanned) {
        for (JoinIndex::RowNumber row = 0; row < held.size(); ++row) {
          index.add(row, held[row]);
        }
      }
      const auto rows = seen >= most_scanned ? index.find(atom) : std::nullopt;
      return rows ? rows->numbers.empty() : !meets(frame, atom, held);
    });
  }

  /// The right, if the left is short and the right must be computed: it may be long.
  static std::size_t streamed_side(const ast::Expr& expr) {
    return expr[0].facts.at_most_one() && !expr[1].operands.empty() ? 1 : 0;
  }

  GeneralComparison(Lowering& lowering, const ast::Expr& expr, std::size_t streamed)
      : BooleanOperator(expr),
        streamed_(lowering(expr[streamed])),
        held_(lowering(expr[1 - streamed])),
        compare_(expr, streamed == 0 ? comparator_of(expr) : mirrored(comparator_of(expr)), true) {}

  OperatorPtr streamed_;
  OperatorPtr held_;
  AtomComparison compare_;
};

/// `E = A to B`, and the like: the ends of the range decide, however long it is.
class RangeComparison final : public BooleanOperator {
public:
  RangeComparison(Lowering& lowering, const ast::Expr& expr)
      : BooleanOperator(expr), values_(lowering(expr[0])), range_(lowering, expr[1]) {}

  bool test(Frame& frame) const override {
    const Range::Bounds range = range_.bounds(frame);
    return range.length != 0 && !values_->push_atoms(frame, [&](const Item& atom) {
      return !decide(frame.context, atom, range[0], range[range.length - 1]);
    });
  }

private:
  bool decide(Context& context, const Item& atom, const Item& low, const Item& high) const {
    const auto is = [&](Comparator comparator, const Item& bound) {
      return AtomComparison(expr(), comparator, true)(context, atom, bound);
    };
    const Comparator comparator = comparator_of(expr());
    if (comparator != Comparator::equal) {
      return is(comparator, low) || is(comparator, high);
    }
    if (!is(Comparator::greater_equal, low) || !is(Comparator::less_equal, high)) {
      return false;
    }
    const bool untyped = atom.type() == Type::untyped_atomic;
    return is(Comparator::equal, cast(untyped ? cast(atom, Type::double_) : atom, Type::integer));
  }

  OperatorPtr values_;
  Range range_;
};

class NodeComparison final : public ItemOperator {
public:
  NodeComparison(Lowering& lowering, const ast::Expr& expr)
      : ItemOperator(expr), left_(operand(lowering, expr[0])), right_(operand(lowering, expr[1])) {}

  Item first(Frame& frame) const override {
    const Item left = left_->first(frame);
    const Item right = right_->first(frame);
    if (!left || !right) {
      return {};
    }
    switch (comparator_of(expr())) {
      case Comparator::less: return Item::boolean(left.as_node() < right.as_node());
      case Comparator::greater: return Item::boolean(right.as_node() < left.as_node());
      default: return Item::boolean(is_same_replica(left.as_node(), right.as_node()));
    }
  }

private:
  static OperatorPtr operand(Lowering& lowering, const ast::Expr& expr) {
    static const SequenceType type = SequenceType::of(Type::node, Occurrence::optional);
    return lowering.checked(expr, type, {"an operand of a node comparison"});
  }

  OperatorPtr left_;
  OperatorPtr right_;
};

bool is_single_atom(const ast::Expr& expr) {
  return ast::atomized(expr.facts).at_most_one();
}

}  // namespace

OperatorPtr lower_comparison(Lowering& lowering, const ast::Expr& expr) {
  if (expr.kind == Kind::node_comparison) {
    return make_operator<NodeComparison>(lowering, expr);
  }
  if (expr.kind == Kind::value_comparison || (is_single_atom(expr[0]) && is_single_atom(expr[1]))) {
    return make_operator<SingleComparison>(lowering, expr);
  }
  return expr[1].kind == Kind::range ? make_operator<RangeComparison>(lowering, expr)
                                     : make_operator<GeneralComparison>(lowering, expr);
}

}  // namespace pando::eval
