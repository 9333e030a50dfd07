#include "xquery/syntax/decimal_format.hpp"

#include <algorithm>

#include <unicode/uchar.h>

#include "xquery/model/unicode.hpp"

namespace pando::syntax {
namespace {

struct CharacterProperty {
  std::string_view name;
  char32_t DecimalFormat::*member;
  /// Whether it has a meaning in a picture string, and so must differ from the others that have.
  bool in_picture = true;
};

constexpr CharacterProperty character_properties[] = {
    {"decimal-separator", &DecimalFormat::decimal_separator},
    {"grouping-separator", &DecimalFormat::grouping_separator},
    {"exponent-separator", &DecimalFormat::exponent_separator},
    {"percent", &DecimalFormat::percent},
    {"per-mille", &DecimalFormat::per_mille},
    {"zero-digit", &DecimalFormat::zero_digit},
    {"digit", &DecimalFormat::digit},
    {"pattern-separator", &DecimalFormat::pattern_separator},
    {"minus-sign", &DecimalFormat::minus_sign, false},
};

void parse_property(Scanner& in, DecimalFormat& format) {
  const Token name = in.peek();
  const auto* property =
      std::ranges::find(character_properties, name.text, &CharacterProperty::name);
  const bool is_text = name.is("infinity") || name.is("NaN");
  if (!is_text && property == std::end(character_properties)) {
    in.expected("a property of a decimal format, or ';'");
  }
  in.take();
  in.expect("=");
  const std::string value = in.take_string("a string");
  if (is_text) {
    (name.is("NaN") ? format.nan : format.infinity) = value;
    return;
  }
  const std::u32string characters = to_characters(value);
  if (characters.size() != 1) {
    in.reject(name.at, "XQST0097", "{} must be one character, not '{}'", name.text, excerpt(value));
  } else if (name.is("zero-digit") && u_charDigitValue(static_cast<UChar32>(characters[0])) != 0) {
    in.reject(name.at, "XQST0097", "'{}' is not a digit with the value zero", value);
  } else {
    format.*property->member = characters[0];
  }
}

bool has_distinct_picture_characters(const DecimalFormat& format) {
  std::u32string used;
  for (char32_t value = 1; value <= 9; ++value) {
    used += format.zero_digit + value;
  }
  for (const CharacterProperty& property : character_properties) {
    if (property.in_picture) {
      used += format.*property.member;
    }
  }
  std::ranges::sort(used);
  return std::ranges::adjacent_find(used) == used.end();
}

}  // namespace

DecimalFormat parse_decimal_format(Scanner& in, QName name) {
  const Offset start = in.peek().at;
  DecimalFormat format{std::move(name)};
  std::vector<std::string_view> given;
  while (!in.at(";")) {
    const Token property = in.peek();
    if (std::ranges::count(given, property.text) > 0) {
      in.reject(property.at, "XQST0114", "the property {} is given twice", property.text);
    } else {
      given.push_back(property.text);
    }
    parse_property(in, format);
  }
  if (!has_distinct_picture_characters(format)) {
    in.reject(start, "XQST0098", "this decimal format gives one character two meanings");
  }
  return format;
}

}  // namespace pando::syntax
