#pragma once

#include <optional>
#include <string>

#include "xquery/model/item.hpp"

/// The lexical forms of xs:double and xs:float.
namespace pando {

/// For `float` and `double`. Surrounding whitespace is allowed.
template <class Floating>
std::optional<Floating> parse_floating(std::string_view text);

/// The canonical text (Functions and Operators 19.1.2.2).
void append_floating(std::string& out, const Item& floating);

/// coefficient * 10^exponent.
struct ShortestDigits {
  std::int64_t coefficient = 0;
  int exponent = 0;
};

/// The fewest digits that read back as this finite value.
ShortestDigits shortest_digits(const Item& floating);

/// Appends a number that is not negative, with leading zeros up to `width` digits.
void append_padded(std::string& out, std::int64_t number, std::size_t width = 1);

}  // namespace pando
