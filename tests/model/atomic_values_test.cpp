#include <cmath>

#include <boost/multiprecision/cpp_int.hpp>
#include <catch2/catch.hpp>
#include <rapidcheck.h>

#include "tests/support/any_below.hpp"
#include "xquery/model/arithmetic.hpp"
#include "xquery/model/calendar.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/compare.hpp"
#include "xquery/model/decimal.hpp"
#include "xquery/model/limits.hpp"

namespace pando {
namespace {

using Op = ArithmeticOperator;
using Exact = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                            boost::multiprecision::et_off>;

std::int64_t any_word() {
  return *rc::gen::resize(100, rc::gen::arbitrary<std::int64_t>());
}

/// Mostly near the edges of the 64-bit and 128-bit paths.
Item any_decimal() {
  const Int128 edges[] = {0,
                          INT64_MAX,
                          INT64_MIN,
                          powers_of_ten[any_below(19)],
                          any_word(),
                          any_word() >> any_below(63),
                          Int128{any_word()} * any_word()};
  return make_decimal(edges[any_below(std::size(edges))] + any_below(3) - 1,
                      any_below(2) == 0 ? 0 : any_below(25));
}

double any_finite_double() {
  const double value = any_below(2) == 0 ? std::bit_cast<double>(any_word())
                                         : static_cast<double>(any_word() >> any_below(63)) / 1000;
  RC_PRE(std::isfinite(value));
  return value;
}

/// The oracle counts in units of 10^-90, and knows an item only by its text.
constexpr std::size_t oracle_scale = 90;

Exact units_of(const Item& decimal) {
  const std::string text = to_text(decimal);
  Exact units = 0;
  for (const char c : text) {
    units = c == '-' || c == '.' ? units : units * 10 + (c - '0');
  }
  const std::size_t point = text.find('.');
  for (std::size_t i = point == text.npos ? 0 : text.size() - point - 1; i < oracle_scale; ++i) {
    units *= 10;
  }
  return text.starts_with('-') ? -units : units;
}

Exact units_of(Op op, const Item& left, const Item& right) {
  return units_of(calculate(op, left, right, {}));
}

Item through_text(const Item& value) {
  return cast(Item::string(to_text(value)), value.type());
}

template <class Property>
void check_often(const std::string& name, Property property) {
  CHECK(rc::check(name, [&] {
    for (int i = 0; i < 10; ++i) {
      property();
    }
  }));
}

TEST_CASE("decimal arithmetic agrees with big integers") {
  const Exact one = units_of(Item::integer(1));
  check_often("sums, products and order", [&] {
    const Item left = any_decimal();
    const Item right = any_decimal();
    const Exact a = units_of(left);
    const Exact b = units_of(right);
    RC_ASSERT(units_of(Op::add, left, right) == a + b);
    RC_ASSERT(units_of(Op::subtract, left, right) == a - b);
    RC_ASSERT(units_of(Op::multiply, left, right) * one == a * b);
    RC_ASSERT(compare_values(Comparator::less, left, right, {}) == (a < b));
  });
  check_often("quotients", [&] {
    const Item left = any_decimal();
    const Item right = any_decimal();
    const Exact a = units_of(left);
    const Exact b = units_of(right);
    if (b != 0) {
      RC_ASSERT(units_of(Op::integer_divide, left, right) == a / b * one);
      RC_ASSERT(units_of(Op::modulo, left, right) == a % b);
      const Exact error = abs(units_of(Op::divide, left, right) - a * one / b);
      RC_ASSERT(error <= one / powers_of_ten[quotient_digits] / 2 + 1);
    }
  });
  check_often("rounding", [&] {
    const Item value = any_decimal();
    const int places = any_below(19);
    const Exact step = one / powers_of_ten[places];
    const Exact below = units_of(round_decimal(value, places, Rounding::floor));
    const Exact excess = units_of(value) - below;
    RC_ASSERT(below % step == 0 && excess >= 0 && excess < step);
    RC_ASSERT(units_of(round_decimal(value, places, Rounding::half_ceiling)) ==
              (2 * excess >= step ? below + step : below));
  });
}

TEST_CASE("a decimal has one identity however it was reached") {
  check_often("add and take away", [] {
    const Item value = any_decimal();
    const Item other = any_decimal();
    const Item again = calculate(Op::subtract, calculate(Op::add, value, other, {}), other, {});
    RC_ASSERT(again.is_boxed() == value.is_boxed());
    RC_ASSERT(same_key(again, value) && key_hash(again) == key_hash(value));
  });
  check_often("from a double", [] {
    const Item floating = Item::double_(any_finite_double());
    const Item exact = cast(floating, Type::decimal);
    RC_ASSERT(same_key(exact, floating) && key_hash(exact) == key_hash(floating));
    RC_ASSERT(equivalence_hash(exact, {}) == equivalence_hash(floating, {}));
    RC_ASSERT(to_double(shortest_decimal(floating)) == floating.as_double());
  });
}

TEST_CASE("a short numeral is rounded as any other") {
  check_often("with a point anywhere", [] {
    std::string text = std::to_string(static_cast<std::uint64_t>(any_word()) >> any_below(63));
    text.insert(any_below(static_cast<int>(text.size()) + 1), ".");
    RC_ASSERT(text_to_double(text) == std::stod(text));
  });
}

TEST_CASE("canonical text reads back as the same value") {
  check_often("every kind of value", [] {
    const std::int64_t days = any_word() % (limits::calendar_year * 365) >> any_below(40);
    const Calendar moment{days, floor_modulo(any_word(), nanoseconds_per_day),
                          std::chrono::minutes(any_below(1681) - 840)};
    const Duration duration{any_word() >> 1 & INT64_MAX >> any_below(63),
                            Int128{any_word() & INT64_MAX} * any_below(1000)};
    const Item values[] = {
        any_decimal(),
        Item::double_(any_finite_double()),
        Item::float_(static_cast<float>(any_finite_double())),
        moment.item(static_cast<Type>(static_cast<int>(Type::date_time) + any_below(9))),
        duration.item(static_cast<Type>(static_cast<int>(Type::duration) + any_below(3))),
        Item::string(*rc::gen::arbitrary<std::string>(), Type::hex_binary),
        Item::string(*rc::gen::arbitrary<std::string>(), Type::base64_binary),
    };
    for (const Item& value : values) {
      RC_ASSERT(same_key(through_text(value), value));
    }
  });
}

TEST_CASE("days and dates correspond, in every year") {
  CHECK(CivilDate{1970, 1, 1}.days() == 0);
  CHECK(CivilDate{0, 3, 1}.days() == -719'468);
  check_often("each day follows the one before", [] {
    const std::int64_t days = any_word() >> (26 + any_below(30));
    const CivilDate date = CivilDate::from_days(days);
    RC_ASSERT(date.valid() && date.days() == days);
    RC_ASSERT(CivilDate::from_days(days + 1).day == date.day % date.days_in_month() + 1);
  });
}

}  // namespace
}  // namespace pando
