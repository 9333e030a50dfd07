#pragma once

#include <algorithm>
#include <optional>
#include <string_view>
#include <utility>

#include "xquery/model/ascii.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::series {

/// Takes the parts of a date or a time from the start of a text. What fails takes nothing.
struct TextCursor {
  bool empty() const { return rest.empty(); }

  /// `word` is in lower case, and matches either.
  bool take(std::string_view word) {
    const bool is_there = std::ranges::equal(rest.substr(0, word.size()), word, {}, ascii_lower);
    rest.remove_prefix(is_there ? word.size() : 0);
    return is_there;
  }

  std::string_view digits(std::size_t most = SIZE_MAX) {
    std::size_t count = 0;
    while (count < std::min(most, rest.size()) && is_digit(rest[count])) {
      ++count;
    }
    return std::exchange(rest, rest.substr(count)).substr(0, count);
  }

  std::optional<int> number(std::size_t least_digits, std::size_t most_digits) {
    const std::string_view taken = TextCursor(*this).digits(most_digits);
    if (taken.size() < least_digits) {
      return std::nullopt;
    }
    rest.remove_prefix(taken.size());
    int number = 0;
    for (const char digit : taken) {
      number = 10 * number + (digit - '0');
    }
    return number;
  }

  std::string_view rest;
};

}  // namespace pando::series
