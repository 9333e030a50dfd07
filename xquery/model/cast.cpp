#include "xquery/model/cast.hpp"

#include <algorithm>
#include <cmath>

#include "xquery/model/ascii.hpp"
#include "xquery/model/binary.hpp"
#include "xquery/model/calendar.hpp"
#include "xquery/model/decimal.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/lexical_scanner.hpp"
#include "xquery/model/number_text.hpp"
#include "xquery/model/sequence_type.hpp"

// The conversions return "no item" for a value that the target does not have, so that `castable`
// throws nothing. They raise only where a limit is passed.
namespace pando {
namespace {

bool is_castable_text(Type type) {
  return type == Type::untyped_atomic || is_string(type);
}

/// The table of Functions and Operators 19.1: whether some value of `source` casts to `target`.
bool may_cast(Type source, Type target) {
  if (is_castable_text(source) || is_castable_text(target) || target == Type::error) {
    return true;
  }
  if (is_numeric(source) || source == Type::boolean) {
    return is_numeric(target) || target == Type::boolean || target == Type::numeric;
  }
  if (has_year(source) && has_day(source) && is_calendar(source)) {
    return is_calendar(target) && (has_time(source) || target != Type::time);
  }
  return source == target || (is_duration(source) && is_duration(target)) ||
         (is_binary(source) && is_binary(target));
}

bool is_language(std::string_view text) {
  const auto letter_or_digit = [](char c) { return is_ascii_letter(c) || is_digit(c); };
  const auto fits = [](std::string_view part) { return !part.empty() && part.size() <= 8; };
  LexicalScanner in(text);
  bool valid = fits(in.take_while(is_ascii_letter));
  while (valid && in.take('-')) {
    valid = fits(in.take_while(letter_or_digit));
  }
  return valid && in.at_end();
}

bool is_nmtoken(std::string_view text) {
  for (std::size_t at = 0; at < text.size();) {
    const char32_t c = next_character(text, at);
    if (c != ':' && !is_name_character(c)) {
      return false;
    }
  }
  return !text.empty();
}

bool is_name(std::string_view text) {
  std::size_t at = 0;
  return is_nmtoken(text) && (text.front() == ':' || is_name_start(next_character(text, at)));
}

Item text_to_string_type(std::string_view text, Type target) {
  const auto checked = [&](bool (*valid)(std::string_view)) {
    return valid(trim(text)) ? Item::string(trim(text), target) : Item();
  };
  switch (target) {
    case Type::untyped_atomic:
    case Type::string: return Item::string(text, target);
    case Type::normalized_string: {
      std::string replaced(text);
      std::ranges::replace_if(replaced, is_space, ' ');
      return Item::string(replaced, target);
    }
    case Type::any_uri:
    case Type::token: return Item::string(collapse_whitespace(text), target);
    case Type::language: return checked(is_language);
    case Type::nmtoken: return checked(is_nmtoken);
    case Type::name: return checked(is_name);
    default: return checked(is_ncname);
  }
}

/// Bounds that lie past 64 bits stand for none.
struct IntegerRange {
  static constexpr Int128 unbounded = Int128{1} << 100;
  Int128 least = -unbounded;
  Int128 greatest = unbounded;
};

IntegerRange range_of(Type type) {
  switch (type) {
    case Type::non_positive_integer: return {.greatest = 0};
    case Type::negative_integer: return {.greatest = -1};
    case Type::long_: return {INT64_MIN, INT64_MAX};
    case Type::int_: return {INT32_MIN, INT32_MAX};
    case Type::short_: return {INT16_MIN, INT16_MAX};
    case Type::byte: return {INT8_MIN, INT8_MAX};
    case Type::non_negative_integer: return {.least = 0};
    case Type::positive_integer: return {.least = 1};
    case Type::unsigned_long: return {0, UINT64_MAX};
    case Type::unsigned_int: return {0, UINT32_MAX};
    case Type::unsigned_short: return {0, UINT16_MAX};
    case Type::unsigned_byte: return {0, UINT8_MAX};
    default: return {};
  }
}

/// The value of an integer item, held within ±`bound`.
Int128 held_within(const Item& integer, Int128 bound) {
  const std::optional<Int128> value = wide_value(integer);
  return value ? std::clamp(*value, -bound, bound) : decimal_sign(integer) * bound;
}

Item restrict_integer(Item integer, Type target) {
  if (!integer || target == Type::integer) {
    return integer;
  }
  const Int128 value = held_within(integer, IntegerRange::unbounded);
  const IntegerRange range = range_of(target);
  return value >= range.least && value <= range.greatest ? integer.relabelled(target) : Item();
}

Item text_to_boolean(std::string_view text) {
  if (text == "true" || text == "1") {
    return Item::boolean(true);
  }
  return text == "false" || text == "0" ? Item::boolean(false) : Item();
}

Item text_to_qname(std::string_view text, const StaticContext* statics) {
  static const StaticContext no_bindings;
  const LexicalName name = split_qname(text);
  if (!name.valid) {
    return {};
  }
  const auto uri = (statics ? *statics : no_bindings).namespace_for(name.prefix);
  return uri ? Item(QName(*uri, name.local, name.prefix)) : Item();
}

Item binary_item(const std::optional<std::string>& bytes, Type type) {
  return bytes ? Item::string(*bytes, type) : Item();
}

/// 19.2, for a target that is not held as text.
Item parse_value(std::string_view text, Type target, const StaticContext* statics) {
  if (is_integer(target)) {
    return restrict_integer(parse_integer(text), target);
  }
  if (is_calendar(target)) {
    return parse_calendar(text, target);
  }
  if (is_duration(target)) {
    return parse_duration(text, target);
  }
  switch (target) {
    case Type::double_: {
      const std::optional<double> value = parse_double(text);
      return value ? Item::double_(*value) : Item();
    }
    case Type::float_: {
      const std::optional<float> value = parse_floating<float>(text);
      return value ? Item::float_(*value) : Item();
    }
    case Type::decimal: return parse_decimal(text);
    case Type::boolean: return text_to_boolean(text);
    case Type::qname: return text_to_qname(text, statics);
    case Type::hex_binary: return binary_item(parse_hex(text), target);
    case Type::base64_binary: return binary_item(parse_base64(text), target);
    default: return {};
  }
}

Item convert_number(const Item& number, Type target) {
  const bool floating = is_floating(number.type());
  switch (target) {
    case Type::double_: return Item::double_(to_double(number));
    case Type::float_: return Item::float_(to_float(number));
    case Type::boolean:
      return Item::boolean(floating ? std::abs(number.as_double()) > 0 : decimal_sign(number) != 0);
    default: break;
  }
  if (floating && !std::isfinite(number.as_double())) {
    return {};
  }
  if (target == Type::decimal) {
    return floating ? exact_decimal(number.as_double()) : number.relabelled(target);
  }
  const Item exact = floating ? exact_decimal(std::trunc(number.as_double())) : number;
  return restrict_integer(truncate_decimal(exact), target);
}

Item convert(const Item& value, Type target, const StaticContext* statics) {
  const Type source = value.type();
  if (target == Type::numeric) {
    target = is_numeric(source) ? source : Type::double_;
  }
  if (source == target) {
    return value;
  }
  if (is_text(source) && (target == Type::string || target == Type::untyped_atomic)) {
    return value.relabelled(target);
  }
  if (target == Type::error || !may_cast(source, target)) {
    return {};
  }
  if (is_text(target)) {
    return text_to_string_type(to_text(value), target);
  }
  if (is_text(source)) {
    return parse_value(trim(value.as_text()), target, statics);
  }
  if (is_calendar(source)) {
    const Calendar calendar = Calendar::of(value);
    return calendar.timezone || target != Type::date_time_stamp ? calendar.item(target) : Item();
  }
  if (is_duration(source)) {
    return Duration::of(value).item(target);
  }
  if (is_binary(source)) {
    return value.relabelled(target);
  }
  return convert_number(source == Type::boolean ? Item::integer(value.as_boolean()) : value,
                        target);
}

[[noreturn]] void raise_invalid(std::string_view text, Type target) {
  raise("FORG0001", "'{}' is not a valid {}", excerpt(text), name_of(target));
}

[[noreturn]] void raise_cast_error(const Item& value, Type target) {
  if (!may_cast(value.type(), target)) {
    raise("XPTY0004", "{} cannot be cast to {}", describe(value), name_of(target));
  }
  const std::string text = to_text(value);
  if (is_floating(value.type()) && !std::isfinite(value.as_double()) && is_decimal(target)) {
    raise("FOCA0002", "{} cannot be cast to {}", text, name_of(target));
  }
  if (const LexicalName name = split_qname(trim(text)); name.valid && target == Type::qname) {
    raise("FONS0004", "no namespace is bound to the prefix of '{}'", excerpt(text));
  }
  raise_invalid(text, target);
}

}  // namespace

Item cast(const Item& value, Type target, const StaticContext* statics) {
  Item result = convert(value, target, statics);
  if (!result) {
    raise_cast_error(value, target);
  }
  return result;
}

Item try_cast(const Item& value, Type target, const StaticContext* statics) {
  try {
    return convert(value, target, statics);
  } catch (const Error& error) {
    // Running out of memory says nothing about the value.
    if (error.code().local() == "XPDY0130") {
      throw;
    }
    return {};
  }
}

Sequence cast_to_list(const Item& value, Type target) {
  if (!is_castable_text(value.type())) {
    raise("XPTY0004", "{} cannot be cast to {}", describe(value), name_of(target));
  }
  const Type member = target == Type::nmtokens ? Type::nmtoken
                      : target == Type::idrefs ? Type::idref
                                               : Type::entity;
  Sequence members;
  LexicalScanner in(trim(value.as_text()));
  do {
    Item token = text_to_string_type(in.take_while([](char c) { return !is_space(c); }), member);
    if (!token) {
      raise_invalid(value.as_text(), target);
    }
    members.push_back(std::move(token));
    in.take_while(is_space);
  } while (!in.at_end());
  return members;
}

void append_text(std::string& out, const Item& value) {
  const Type type = value.type();
  if (is_text(type)) {
    out += value.as_text();
  } else if (is_decimal(type)) {
    append_decimal(out, value);
  } else if (is_floating(type)) {
    append_floating(out, value);
  } else if (type == Type::boolean) {
    out += value.as_boolean() ? "true" : "false";
  } else if (is_calendar(type)) {
    append_calendar(out, value);
  } else if (is_duration(type)) {
    append_duration(out, value);
  } else if (type == Type::hex_binary) {
    append_hex(out, value.as_text());
  } else if (type == Type::base64_binary) {
    append_base64(out, value.as_text());
  } else {
    out += value.as_qname().lexical();
  }
}

std::string to_text(const Item& value) {
  std::string text;
  append_text(text, value);
  return text;
}

double to_double(const Item& number) {
  return is_floating(number.type()) ? number.as_double() : decimal_to_double(number);
}

float to_float(const Item& number) {
  return is_floating(number.type()) ? static_cast<float>(number.as_double())
                                    : decimal_to_float(number);
}

std::optional<double> parse_double(std::string_view text) {
  return parse_floating<double>(text);
}

double text_to_double(std::string_view text) {
  const std::optional<double> value = parse_double(text);
  if (!value) {
    raise_invalid(text, Type::double_);
  }
  return *value;
}

std::int64_t saturated_integer(const Item& integer) {
  if (!integer.is_boxed()) {
    return integer.as_integer();
  }
  return decimal_sign(integer) < 0 ? INT64_MIN : INT64_MAX;
}

bool is_cast_target(Type type) {
  return in_range(type, Type::untyped_atomic, Type::entities) && type != Type::notation &&
         type != Type::any_atomic;
}

}  // namespace pando
