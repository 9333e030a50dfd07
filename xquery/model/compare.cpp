#include "xquery/model/compare.hpp"

#include "xquery/model/calendar.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/collation.hpp"
#include "xquery/model/decimal.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/sequence_type.hpp"

namespace pando {
namespace {

using std::partial_ordering;

bool satisfies(Comparator comparator, partial_ordering order) {
  switch (comparator) {
    case Comparator::equal: return order == 0;
    case Comparator::not_equal: return order != 0;
    case Comparator::less: return order < 0;
    case Comparator::less_equal: return order <= 0;
    case Comparator::greater: return order > 0;
    default: return order >= 0;
  }
}

partial_ordering order_numbers(const Item& left, const Item& right) {
  if (left.type() == Type::double_ || right.type() == Type::double_) {
    return to_double(left) <=> to_double(right);
  }
  if (left.type() == Type::float_ || right.type() == Type::float_) {
    return to_float(left) <=> to_float(right);
  }
  return compare_decimals(left, right);
}

/// Nothing for types that `eq` does not take. For types that have no order, values that differ
/// come in some order or in none.
std::optional<partial_ordering> relate(const Item& left, const Item& right, CompareRules rules) {
  const Type type = left.type();
  if (is_text(type) && is_text(right.type())) {
    return compare_text(left.as_text(), right.as_text(), rules.collation);
  }
  if (is_numeric(type) && is_numeric(right.type())) {
    return order_numbers(left, right);
  }
  if (type != right.type() && primitive_of(type) != primitive_of(right.type())) {
    return std::nullopt;
  }
  if (is_calendar(type)) {
    return Calendar::of(left).instant(rules.timezone) <=>
           Calendar::of(right).instant(rules.timezone);
  }
  if (is_duration(type)) {
    const Duration a = Duration::of(left);
    const Duration b = Duration::of(right);
    return a.months != b.months ? a.months <=> b.months : a.nanoseconds <=> b.nanoseconds;
  }
  if (is_binary(type)) {
    return left.as_text() <=> right.as_text();
  }
  if (type == Type::boolean) {
    return left.as_boolean() <=> right.as_boolean();
  }
  return left.as_qname() == right.as_qname() ? partial_ordering::equivalent
                                             : partial_ordering::unordered;
}

/// For two types that `eq` takes: whether `lt` does too.
bool have_order(Type left, Type right) {
  if (is_duration(left)) {
    return left == right && left != Type::duration;
  }
  return !in_range(left, Type::qname, Type::notation) &&
         !in_range(left, Type::g_year_month, Type::g_month);
}

partial_ordering relate_or_raise(const Item& left, const Item& right, CompareRules rules) {
  const std::optional<partial_ordering> order = relate(left, right, rules);
  if (!order) {
    raise("XPTY0004", "{} cannot be compared with {}", describe(left), describe(right));
  }
  return *order;
}

/// What an untyped value becomes in a general comparison with a value of type `other`.
Item cast_to_suit(const Item& untyped, Type other, const StaticContext& statics) {
  if (is_numeric(other)) {
    return Item::double_(text_to_double(untyped.as_text()));
  }
  return cast(untyped, is_duration(other) ? other : primitive_of(other), &statics);
}

/// Whether a double has exactly the value of a decimal.
bool is_exactly(double floating, const Item& decimal) {
  return floating == to_double(decimal) && floating - floating == 0 &&
         compare_decimals(exact_decimal(floating), decimal) == 0;
}

bool same_number(const Item& left, const Item& right) {
  if (is_floating(left.type()) && is_floating(right.type())) {
    return left.as_double() == right.as_double() || (is_nan(left) && is_nan(right));
  }
  if (is_floating(left.type())) {
    return is_exactly(left.as_double(), right);
  }
  return is_floating(right.type()) ? is_exactly(right.as_double(), left)
                                   : compare_decimals(left, right) == 0;
}

}  // namespace

bool compare_values(Comparator comparator, const Item& left, const Item& right,
                    CompareRules rules) {
  if (left.is_small_integer() && right.is_small_integer()) {
    return holds(comparator, left.as_integer(), right.as_integer());
  }
  if (comparator != Comparator::equal && comparator != Comparator::not_equal) {
    return satisfies(comparator, order_values(left, right, rules));
  }
  if (is_text(left.type()) && is_text(right.type()) && !rules.collation) {
    return (left.as_text() == right.as_text()) == (comparator == Comparator::equal);
  }
  return satisfies(comparator, relate_or_raise(left, right, rules));
}

bool compare_general(Comparator comparator, const Item& left, const Item& right, CompareRules rules,
                     const StaticContext& statics) {
  const auto needs_cast = [](Type type, Type other) {
    return type == Type::untyped_atomic && other != Type::untyped_atomic && !is_string(other);
  };
  if (needs_cast(left.type(), right.type())) {
    return compare_values(comparator, cast_to_suit(left, right.type(), statics), right, rules);
  }
  if (needs_cast(right.type(), left.type())) {
    return compare_values(comparator, left, cast_to_suit(right, left.type(), statics), rules);
  }
  return compare_values(comparator, left, right, rules);
}

partial_ordering order_values(const Item& left, const Item& right, CompareRules rules) {
  const partial_ordering order = relate_or_raise(left, right, rules);
  if (!have_order(left.type(), right.type())) {
    raise("XPTY0004", "{} and {} have no order", describe(left), describe(right));
  }
  return order;
}

bool equivalent(const Item& left, const Item& right, CompareRules rules) {
  if (is_text(left.type()) && is_text(right.type()) && rules.collation == nullptr) {
    return left.as_text() == right.as_text();
  }
  const std::optional<partial_ordering> order = relate(left, right, rules);
  return order && (*order == 0 || (is_nan(left) && is_nan(right)));
}

bool same_key(const Item& left, const Item& right) {
  if (left.is_small_integer() && right.is_small_integer()) {
    return left.as_integer() == right.as_integer();
  }
  if (is_text(left.type())) {
    return is_text(right.type()) && left.as_text() == right.as_text();
  }
  if (is_numeric(left.type())) {
    return is_numeric(right.type()) && same_number(left, right);
  }
  if (is_calendar(left.type()) && is_calendar(right.type()) &&
      Calendar::of(left).timezone.has_value() != Calendar::of(right).timezone.has_value()) {
    return false;
  }
  return equivalent(left, right, {});
}

}  // namespace pando
