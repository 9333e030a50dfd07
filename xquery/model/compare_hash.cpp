// The hashes that go with `equivalent` and `same_key`.

#include <cmath>
#include <functional>

#include "xquery/model/calendar.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/collation.hpp"
#include "xquery/model/compare.hpp"
#include "xquery/model/decimal.hpp"
#include "xquery/model/fingerprint.hpp"

namespace pando {
namespace {

/// Folds a 128-bit product, so that every bit of the input reaches both ends of the hash.
std::size_t mix(std::uint64_t bits) {
  constexpr std::int64_t odd_multiplier = 0x4F1BBCDCBFA53E0B;
  const Int128 product = Int128{bits} * odd_multiplier;
  return static_cast<std::size_t>(product ^ product >> 64);
}

std::size_t hash_wide(Int128 value) {
  return mix(static_cast<std::uint64_t>(value) + mix(static_cast<std::uint64_t>(value >> 64)));
}

/// One hash for both zeros, and for all NaNs.
std::size_t hash_double(double value) {
  return std::isnan(value) ? 1 : mix(std::bit_cast<std::uint64_t>(value + 0.0));
}

/// A decimal equals the float that it rounds to, so numbers hash as floats. Past 2^24 that would
/// put whole runs of integers, such as timestamps, under one hash. There a number hashes as a
/// double, and a float as the decimal that it prints as.
std::size_t hash_promoted(double value) {
  const auto rounded = static_cast<float>(value);
  if (std::abs(rounded) <= 0x1p24F) {
    return hash_double(rounded);
  }
  const bool is_float = rounded == value && std::isfinite(value);
  return hash_double(is_float ? to_double(shortest_decimal(Item::float_(rounded))) : value);
}

/// Whole numbers hash as integers, since doubles do not tell large ones apart.
std::size_t hash_exact(const Item& number) {
  if (number.is_small_integer()) {
    return mix(number.as_integer());
  }
  const double value = to_double(number);
  if (value != std::trunc(value) || std::abs(value) > 0x1p64) {
    return hash_double(value);
  }
  const Item whole = truncate_decimal(is_floating(number.type()) ? exact_decimal(value) : number);
  return mix(static_cast<std::uint64_t>(*wide_value(whole)));
}

}  // namespace

std::size_t equivalence_hash(const Item& value, CompareRules rules) {
  const Type type = value.type();
  if (is_text(type) && rules.collation) {
    return fingerprint(rules.collation->sort_key(value.as_text()));
  }
  if (is_text(type) || is_binary(type)) {
    return fingerprint(value.as_text());
  }
  if (is_numeric(type)) {
    return hash_promoted(to_double(value));
  }
  if (is_calendar(type)) {
    return hash_wide(Calendar::of(value).instant(rules.timezone));
  }
  if (is_duration(type)) {
    const Duration duration = Duration::of(value);
    return hash_wide(duration.nanoseconds + hash_wide(duration.months));
  }
  return type == Type::boolean ? mix(value.as_boolean()) : value.as_qname().hash();
}

std::size_t key_hash(const Item& key) {
  return is_numeric(key.type()) ? hash_exact(key) : equivalence_hash(key, {});
}

}  // namespace pando
