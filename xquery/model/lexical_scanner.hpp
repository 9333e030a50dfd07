#pragma once

#include <algorithm>
#include <string_view>

#include "xquery/model/unicode.hpp"
#include "xquery/model/wide_integer.hpp"

namespace pando {

/// Reads the ASCII lexical form of a number, date or duration from left to right.
class LexicalScanner {
public:
  explicit LexicalScanner(std::string_view text) : rest_(text) {}

  bool at_end() const { return rest_.empty(); }
  std::string_view rest() const { return rest_; }

  /// Moves past `expected` if it comes next.
  bool take(char expected) { return take(std::string_view(&expected, 1)); }
  bool take(std::string_view expected) {
    const bool found = rest_.starts_with(expected);
    rest_.remove_prefix(found ? expected.size() : 0);
    return found;
  }
  /// Moves past an optional sign, and says whether it was a minus.
  bool take_sign() { return !take('+') && take('-'); }

  template <class Predicate>
  std::string_view take_while(Predicate matches) {
    const std::string_view run(rest_.begin(), std::ranges::find_if_not(rest_, matches));
    rest_.remove_prefix(run.size());
    return run;
  }
  std::string_view take_digits() {
    return take_while([](char c) { return is_digit(c); });
  }

private:
  std::string_view rest_;
};

/// The value of a run of digits. One past 10^20 counts as that, which is out of range wherever 64
/// bits are the limit, and still leaves room to multiply.
constexpr Int128 value_of_digits(std::string_view digits) {
  constexpr Int128 ceiling = Int128{powers_of_ten[10]} * powers_of_ten[10];
  Int128 value = 0;
  for (const char digit : digits) {
    value = std::min(value * 10 + (digit - '0'), ceiling);
  }
  return value;
}

}  // namespace pando
