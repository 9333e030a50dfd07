#include <cmath>

#include "xquery/compile/infer.hpp"
#include "xquery/compile/loop_levels.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/eval/focus_loop.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/compare.hpp"

namespace pando::eval {
namespace {

using ast::Kind;

bool is_position(const Sequence& predicate) {
  return predicate.size() == 1 && is_numeric(predicate.front().type());
}

/// The position that a number selects; 0 if it is none.
std::size_t position_of(const Item& number) {
  if (number.is_small_integer()) {
    return static_cast<std::size_t>(std::max<std::int64_t>(number.as_integer(), 0));
  }
  const double value = to_double(number);
  if (!(value >= 1 && value < 0x1p62)) {
    return 0;
  }
  const Item whole = Item::integer(static_cast<std::int64_t>(value));
  return compare_values(Comparator::equal, number, whole, {}) ? whole.as_integer() : 0;
}

bool uses_focus(const ast::Expr& expr, const ast::FocusVariables& focus) {
  return uses(expr, focus.item) || uses(expr, focus.position) || uses(expr, focus.size);
}

class Filter final : public Operator {
public:
  Filter(Lowering& lowering, const ast::Expr& expr)
      : Operator(expr),
        loop_(lowering, expr.as<ast::Focused>()),
        predicate_(lowering(expr[1])),
        may_be_position_(ast::may_be_numeric(expr[1].facts)),
        last_position_(last_position(expr.as<ast::Focused>())) {}

  bool push(Frame& frame, ItemSink sink) const override {
    bool more = true;
    loop_.run(frame, [&](const Item& item, std::int64_t position) {
      more = !selects(frame, position) || sink(item);
      return more && position < last_position_;
    });
    return more;
  }

private:
  bool selects(Frame& frame, std::int64_t position) const {
    if (!may_be_position_) {
      return predicate_->test(frame);
    }
    const Sequence predicate = predicate_->value(frame);
    blame(frame);
    return is_position(predicate)
               ? position_of(predicate.front()) == static_cast<std::size_t>(position)
               : effective_boolean_value(predicate);
  }

  /// For `[position() <= 10]` and the like: a position after which nothing can be selected.
  static std::int64_t last_position(const ast::Focused& filter) {
    const ast::Expr& test = filter[1];
    if ((test.kind != Kind::general_comparison && test.kind != Kind::value_comparison) ||
        filter.focus.position == nullptr || referenced_variable(test[0]) != filter.focus.position) {
      return INT64_MAX;
    }
    const Comparator comparator = test.as<ast::Comparison>().comparator;
    const ast::Expr& bound = test[1].kind == Kind::range ? test[1][1] : test[1];
    const bool bounds_above = comparator == Comparator::equal || comparator == Comparator::less ||
                              comparator == Comparator::less_equal;
    if (!bounds_above || bound.kind != Kind::literal ||
        !bound.as<ast::Literal>().value.is_small_integer()) {
      return INT64_MAX;
    }
    return bound.as<ast::Literal>().value.as_integer();
  }

  FocusLoop loop_;
  OperatorPtr predicate_;
  bool may_be_position_;
  std::int64_t last_position_;
};

/// `E[P]` where P does not use the focus, such as `$items[$i]`: P is computed once, and selects one
/// position, everything or nothing.
class ConstantFilter final : public Operator {
public:
  ConstantFilter(Lowering& lowering, const ast::Expr& expr)
      : Operator(expr), input_(lowering(expr[0])), predicate_(lowering(expr[1])) {}

  bool push(Frame& frame, ItemSink sink) const override {
    const std::size_t position = selected(frame);
    if (position == everything) {
      return input_->push(frame, sink);
    }
    bool more = true;
    if (position != 0) {
      input_->push_from(frame, position - 1, [&](const Item& item) {
        more = sink(item);
        return false;
      });
    }
    return more;
  }

private:
  static constexpr std::size_t everything = SIZE_MAX;

  std::size_t selected(Frame& frame) const {
    try {
      const Sequence predicate = predicate_->value(frame);
      if (is_position(predicate)) {
        return position_of(predicate.front());
      }
      blame(frame);
      return effective_boolean_value(predicate) ? everything : 0;
    } catch (Error& error) {
      frame.context.locate(error);
      if (input_->first(frame)) {
        throw;
      }
      return 0;  // with no input, the predicate would not have been evaluated
    }
  }

  OperatorPtr input_;
  OperatorPtr predicate_;
};

/// `E[last()]`.
class LastItem final : public ItemOperator {
public:
  LastItem(Lowering& lowering, const ast::Expr& expr)
      : ItemOperator(expr), input_(lowering(expr[0])) {}

  Item first(Frame& frame) const override { return input_->last(frame); }

private:
  OperatorPtr input_;
};

}  // namespace

OperatorPtr lower_filter(Lowering& lowering, const ast::Expr& expr) {
  const ast::FocusVariables& focus = expr.as<ast::Focused>().focus;
  if (focus.size != nullptr && referenced_variable(expr[1]) == focus.size) {
    return make_operator<LastItem>(lowering, expr);
  }
  if (!uses_focus(expr[1], focus) && (expr[1].operands.empty() || is_repeatable(expr[1]))) {
    return make_operator<ConstantFilter>(lowering, expr);
  }
  return make_operator<Filter>(lowering, expr);
}

}  // namespace pando::eval
