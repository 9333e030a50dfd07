#include "xquery/model/accumulators.hpp"

#include "xquery/model/arithmetic.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/sequence_type.hpp"

namespace pando {
namespace {

Item with_untyped_as_double(const Item& value) {
  return value.type() == Type::untyped_atomic ? cast(value, Type::double_) : value;
}

/// The type that stands for all those that compare with this one; none if it has no order.
Type order_class(Type type) {
  if (is_numeric(type)) {
    return Type::numeric;
  }
  if (is_text(type)) {
    return Type::string;
  }
  if (in_range(type, Type::year_month_duration, Type::day_time_duration)) {
    return type;
  }
  const bool ordered =
      type == Type::boolean || is_binary(type) || in_range(type, Type::date_time, Type::time);
  return ordered ? primitive_of(type) : Type::none;
}

/// The value, promoted if it has to be to meet one of type `other` (XQuery B.1).
Item promoted(const Item& value, Type other) {
  if (is_floating(other) && value.type() != Type::double_) {
    return cast(value, other);
  }
  return value.type() == Type::any_uri && is_string(other) ? cast(value, Type::string) : value;
}

}  // namespace

void Sum::add_any(const Item& value) {
  Item term = with_untyped_as_double(value);
  const Type kind = order_class(term.type());
  if (kind != Type::numeric && !is_duration(kind)) {
    raise("FORG0006", "only numbers and durations of one kind have a sum, not {}", describe(value));
  }
  if (total_ && order_class(total_.type()) != kind) {
    raise("FORG0006", "{} cannot be added to a sum of type {}", describe(value),
          name_of(total_.type()));
  }
  total_ = total_ ? calculate(ArithmeticOperator::add, total_, term, timezone_) : std::move(term);
}

Item Sum::average() const {
  return total_ ? calculate(ArithmeticOperator::divide, total_, Item::integer(count_), timezone_)
                : Item();
}

void Extreme::add_any(const Item& value) {
  Item candidate = with_untyped_as_double(value);
  const Type kind = order_class(candidate.type());
  if (kind == Type::none) {
    raise("FORG0006", "{} has no order, so no minimum or maximum", describe(value));
  }
  if (!best_) {
    best_ = std::move(candidate);
    return;
  }
  if (order_class(best_.type()) != kind) {
    raise("FORG0006", "{} cannot be compared with {}", describe(value), describe(best_));
  }
  candidate = promoted(candidate, best_.type());
  best_ = promoted(best_, candidate.type());
  const Comparator better = greatest_ ? Comparator::greater : Comparator::less;
  if (is_nan(candidate) || compare_values(better, candidate, best_, rules_)) {
    best_ = std::move(candidate);
  }
}

}  // namespace pando
