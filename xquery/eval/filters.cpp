#include <cmath>

#include "xquery/compile/infer.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/eval/focus_loop.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/compare.hpp"

namespace pando::eval {
namespace {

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
        may_be_position_(ast::may_be_numeric(expr[1].facts)) {}

  const Operator& input() const { return loop_.input(); }

  bool push(Frame& frame, ItemSink sink) const override {
    return loop_.run(frame, [&](const Item& item, std::int64_t position) {
      return !selects(frame, position) || sink(item);
    });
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

  FocusLoop loop_;
  OperatorPtr predicate_;
  bool may_be_position_;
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
    return position == 0 || push_stretch(frame, *input_, {position - 1, 1}, sink);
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
  auto filter = std::make_unique<Filter>(lowering, expr);
  const Operator& input = filter->input();
  return narrow_to_positions(lowering, expr, input, std::move(filter));
}

}  // namespace pando::eval
