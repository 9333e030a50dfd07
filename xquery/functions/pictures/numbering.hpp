#pragma once

#include "xquery/functions/pictures/digit_pattern.hpp"
#include "xquery/functions/pictures/language.hpp"
#include "xquery/model/item.hpp"

namespace pando {

/// A way to write whole numbers, as a primary format token names it (Functions and Operators
/// 4.6.1): digits, letters, Roman numerals, words, or a traditional sequence.
class Numbering {
public:
  /// Nothing for a token that has a digit but is not a digit pattern. An unknown token stands for
  /// `1`, and so does any token for a number that its sequence lacks.
  static std::optional<Numbering> parse(std::u32string_view token, NumberForm form);

  /// Null unless the numbers are written in digits.
  DigitPattern* digit_pattern() { return token_.empty() ? &digits_ : nullptr; }

  /// Writes the number with these ASCII digits.
  std::string format(std::string_view digits, const Language& language) const;

private:
  /// Empty for a digit pattern.
  std::u32string token_;
  DigitPattern digits_{.mandatory = 1};
  NumberForm form_;
};

/// The case that `w`, `W` and `Ww` stand for, where `letter` is `w`; nothing for other tokens.
std::optional<LetterCase> letter_case_of(std::u32string_view token, char letter);

/// fn:format-integer. FODF1310 for a bad picture.
std::string format_integer(const Item& integer, std::string_view picture, const Language& language);

}  // namespace pando
