#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace pando {

/// The type of an item, or a built-in schema type. Each atomic type is followed directly by those
/// derived from it, so that the common tests are range checks.
enum class Type : std::uint8_t {
  none,  // no item: the empty sequence where at most one item is expected
  node,
  function,
  map,
  array,

  untyped_atomic,
  any_uri,
  string,
  normalized_string,
  token,
  language,
  nmtoken,
  name,
  ncname,
  id,
  idref,
  entity,

  double_,
  float_,
  decimal,
  integer,
  non_positive_integer,
  negative_integer,
  long_,
  int_,
  short_,
  byte,
  non_negative_integer,
  positive_integer,
  unsigned_long,
  unsigned_int,
  unsigned_short,
  unsigned_byte,

  boolean,
  qname,
  notation,
  hex_binary,
  base64_binary,
  duration,
  year_month_duration,
  day_time_duration,
  date_time,
  date_time_stamp,
  date,
  time,
  g_year_month,
  g_year,
  g_month_day,
  g_day,
  g_month,

  // No item has one of the types below.
  any_atomic,
  numeric,
  error,
  nmtokens,
  idrefs,
  entities,
  any_simple,
  untyped,
  any_type,
};

constexpr bool in_range(Type type, Type first, Type last) {
  return type >= first && type <= last;
}
constexpr bool is_function(Type type) {
  return in_range(type, Type::function, Type::array);
}
constexpr bool is_atomic(Type type) {
  return in_range(type, Type::untyped_atomic, Type::error);
}
/// xs:string or a type derived from it.
constexpr bool is_string(Type type) {
  return in_range(type, Type::string, Type::entity);
}
/// Held as text, and compared as a string: the string types, xs:anyURI and xs:untypedAtomic.
constexpr bool is_text(Type type) {
  return in_range(type, Type::untyped_atomic, Type::entity);
}
constexpr bool is_numeric(Type type) {
  return in_range(type, Type::double_, Type::unsigned_byte);
}
constexpr bool is_floating(Type type) {
  return in_range(type, Type::double_, Type::float_);
}
/// xs:decimal or a type derived from it, the integers included.
constexpr bool is_decimal(Type type) {
  return in_range(type, Type::decimal, Type::unsigned_byte);
}
constexpr bool is_integer(Type type) {
  return in_range(type, Type::integer, Type::unsigned_byte);
}
constexpr bool is_binary(Type type) {
  return in_range(type, Type::hex_binary, Type::base64_binary);
}
constexpr bool is_duration(Type type) {
  return in_range(type, Type::duration, Type::day_time_duration);
}
/// A date, a time, or one of the Gregorian fragments.
constexpr bool is_calendar(Type type) {
  return in_range(type, Type::date_time, Type::g_month);
}

/// Whether `type` is `base`, is derived from it, or is a member of that union.
bool derives_from(Type type, Type base);
/// The primitive type of an atomic type; xs:untypedAtomic is its own.
Type primitive_of(Type type);
/// As a query writes it, such as `xs:dateTime`.
std::string_view name_of(Type type);
/// The built-in type with this local name in the XML Schema namespace.
std::optional<Type> schema_type_named(std::string_view local);

}  // namespace pando
