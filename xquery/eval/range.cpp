#include "xquery/eval/range.hpp"

#include "xquery/model/cast.hpp"
#include "xquery/model/decimal.hpp"

namespace pando::eval {
namespace {

OperatorPtr lower_bound(Lowering& lowering, const ast::Expr& expr) {
  static const SequenceType type = SequenceType::of(Type::integer, Occurrence::optional);
  return lowering.converted(expr, type, {"an operand of 'to'"});
}

}  // namespace

Item Range::Bounds::operator[](std::size_t index) const {
  const auto offset = static_cast<std::int64_t>(index);
  std::int64_t sum = 0;
  if (!from.is_boxed() && !__builtin_add_overflow(from.as_integer(), offset, &sum)) {
    return Item::integer(sum);
  }
  return calculate_decimals(ArithmeticOperator::add, from, Item::integer(offset));
}

Range::Range(Lowering& lowering, const ast::Expr& expr)
    : Operator(expr), from_(lower_bound(lowering, expr[0])), to_(lower_bound(lowering, expr[1])) {}

Range::Bounds Range::bounds(Frame& frame) const {
  const Item from = from_->first(frame);
  const Item to = to_->first(frame);
  if (!from || !to) {
    return {};
  }
  const std::int64_t distance =
      saturated_integer(calculate_decimals(ArithmeticOperator::subtract, to, from));
  if (distance == INT64_MAX) {
    blame(frame);
    raise("XPDY0130", "a range has more than {} items", INT64_MAX);
  }
  return {from, distance < 0 ? 0 : static_cast<std::size_t>(distance) + 1};
}

bool Range::push_from(Frame& frame, std::size_t skip, ItemSink sink) const {
  const Bounds range = bounds(frame);
  for (std::size_t i = skip; i < range.length; ++i) {
    frame.context.poll();
    if (!sink(range[i])) {
      return false;
    }
  }
  return true;
}

Sequence Range::value(Frame& frame) const {
  const Bounds range = bounds(frame);
  blame(frame);
  Sequence items;
  items.reserve(range.length);
  for (std::size_t i = 0; i < range.length; ++i) {
    frame.context.poll();
    items.push_back(range[i]);
  }
  return items;
}

Item Range::last(Frame& frame) const {
  const Bounds range = bounds(frame);
  return range.length == 0 ? Item() : range[range.length - 1];
}

}  // namespace pando::eval
