// Filters such as `E[position() > 1]` and `E[position() = $from to $to]`, which select a stretch of
// their input. Its ends are computed once, and nothing outside it is looked at.

#include <algorithm>

#include "xquery/compile/forms.hpp"
#include "xquery/compile/infer.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/eval/lowering.hpp"

namespace pando::eval {
namespace {

using ast::Kind;

/// A bound is lowered twice: here, and in the filter that stands by.
constexpr std::size_t largest_bound = 12;

/// `position() OP value`.
template <class Value>
struct Bound {
  Comparator comparator;
  Value value;
};
using WrittenBounds = std::vector<Bound<const ast::Expr*>>;

/// Returns false unless the test is made only of bounds.
bool find_bounds(const ast::Expr& test, const ast::FocusVariables& focus, WrittenBounds& bounds) {
  if (test.kind == Kind::and_) {
    return find_bounds(test[0], focus, bounds) && find_bounds(test[1], focus, bounds);
  }
  if (!compares_atoms(test) || referenced_variable(test[0]) != focus.position) {
    return false;
  }
  const Comparator comparator = test.as<ast::Comparison>().comparator;
  const ast::Expr& value = test[1];
  const bool is_fixed = (value.kind == Kind::literal || is_repeatable(value)) &&
                        !uses(value, focus.item) && !uses(value, focus.position) &&
                        !uses(value, focus.size);
  if (comparator == Comparator::not_equal || !is_fixed || size_of(value) > largest_bound) {
    return false;
  }
  if (value.kind != Kind::range) {
    bounds.push_back({comparator, &value});
    return true;
  }
  bounds.push_back({Comparator::greater_equal, &value[0]});
  bounds.push_back({Comparator::less_equal, &value[1]});
  return comparator == Comparator::equal && test.kind == Kind::general_comparison;
}

class PositionRange final : public Operator {
public:
  PositionRange(Lowering& lowering, const ast::Expr& expr, const WrittenBounds& bounds,
                const Operator& input, OperatorPtr filter)
      : Operator(expr), input_(input), filter_(std::move(filter)) {
    for (const auto& [comparator, value] : bounds) {
      bounds_.push_back({comparator, lowering(*value)});
    }
  }

  bool push(Frame& frame, ItemSink sink) const override {
    const std::optional<Stretch> stretch = selected(frame);
    return stretch ? push_stretch(frame, input_, *stretch, sink) : filter_->push(frame, sink);
  }

  Sequence value(Frame& frame) const override {
    const auto stretch = expr()[0].operands.empty() ? selected(frame) : std::nullopt;
    return stretch ? input_.value(frame).slice(stretch->first, stretch->length)
                   : Operator::value(frame);
  }

private:
  /// Nothing unless each bound is one integer. The filter then applies the general rules.
  std::optional<Stretch> selected(Frame& frame) const {
    constexpr std::int64_t endless = INT64_MAX - 1;
    std::int64_t first = 1;
    std::int64_t last = endless;
    for (const auto& [comparator, bound] : bounds_) {
      const Sequence value = value_unless_failing(frame, *bound);
      if (value.size() != 1 || !value.front().is_small_integer()) {
        return std::nullopt;
      }
      const std::int64_t at = std::clamp<std::int64_t>(value.front().as_integer(), 0, endless);
      if (comparator != Comparator::less && comparator != Comparator::less_equal) {
        first = std::max(first, comparator == Comparator::greater ? at + 1 : at);
      }
      if (comparator != Comparator::greater && comparator != Comparator::greater_equal) {
        last = std::min(last, comparator == Comparator::less ? at - 1 : at);
      }
    }
    const std::int64_t length = last < first ? 0 : last - first + 1;
    return Stretch{static_cast<std::size_t>(first - 1), static_cast<std::size_t>(length)};
  }

  static Sequence value_unless_failing(Frame& frame, const Operator& bound) {
    try {
      return bound.value(frame);
    } catch (const Error&) {
      return {};
    }
  }

  /// It belongs to the filter.
  const Operator& input_;
  OperatorPtr filter_;
  std::vector<Bound<OperatorPtr>> bounds_;
};

}  // namespace

OperatorPtr narrow_to_positions(Lowering& lowering, const ast::Expr& expr, const Operator& input,
                                OperatorPtr filter) {
  const ast::FocusVariables& focus = expr.as<ast::Focused>().focus;
  WrittenBounds bounds;
  if (focus.position == nullptr || !find_bounds(expr[1], focus, bounds)) {
    return filter;
  }
  return std::make_unique<PositionRange>(lowering, expr, bounds, input, std::move(filter));
}

}  // namespace pando::eval
