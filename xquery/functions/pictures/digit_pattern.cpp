#include "xquery/functions/pictures/digit_pattern.hpp"

#include <algorithm>

#include <unicode/uchar.h>

#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

bool is_any_digit(char32_t c) {
  return u_isdigit(static_cast<UChar32>(c));
}

bool is_alphanumeric(char32_t c) {
  return (U_GET_GC_MASK(static_cast<UChar32>(c)) & (U_GC_L_MASK | U_GC_N_MASK)) != 0;
}

/// The distance between separators if it is regular, else 0.
std::size_t regular_interval(const DigitPattern& pattern) {
  if (pattern.separators.empty()) {
    return 0;
  }
  const DigitPattern::Separator& first = pattern.separators.front();
  std::size_t expected = first.position;
  for (const DigitPattern::Separator& separator : pattern.separators) {
    if (separator.position != expected || separator.character != first.character) {
      return 0;
    }
    expected += first.position;
  }
  return expected >= pattern.signs() ? first.position : 0;
}

}  // namespace

std::u32string picture_characters(std::string_view picture) {
  if (count_characters(picture) > limits::picture_characters) {
    raise("XPDY0130", "the picture '{}' is longer than {} characters", excerpt(picture),
          limits::picture_characters);
  }
  return to_characters(picture);
}

std::optional<DigitPattern> DigitPattern::parse(std::u32string_view token) {
  DigitPattern pattern;
  std::size_t last_separator = 0;
  for (auto c = token.rbegin(); c != token.rend(); ++c) {
    if (is_any_digit(*c)) {
      const char32_t zero = *c - u_charDigitValue(static_cast<UChar32>(*c));
      if (pattern.optional > 0 || (pattern.mandatory > 0 && zero != pattern.zero)) {
        return std::nullopt;
      }
      pattern.zero = zero;
      ++pattern.mandatory;
    } else if (*c == '#') {
      ++pattern.optional;
    } else if (is_alphanumeric(*c) || last_separator == pattern.signs()) {
      return std::nullopt;
    } else {
      last_separator = pattern.signs();
      pattern.separators.push_back({last_separator, *c});
    }
  }
  const bool valid = pattern.mandatory > 0 && last_separator != pattern.signs();
  return valid ? std::optional(pattern) : std::nullopt;
}

std::u32string DigitPattern::apply(std::string_view digits) const {
  const std::size_t interval = regular_interval(*this);
  auto next = separators.begin();
  std::u32string out;
  for (std::size_t position = 0; position < std::max(digits.size(), mandatory); ++position) {
    if (next != separators.end() && next->position == position) {
      out += next++->character;
    } else if (interval > 0 && position > 0 && position % interval == 0) {
      out += separators.front().character;
    }
    const int digit = position < digits.size() ? digits.rbegin()[position] - '0' : 0;
    out += static_cast<char32_t>(zero + digit);
  }
  std::ranges::reverse(out);
  return out;
}

bool has_digit(std::u32string_view token) {
  return std::ranges::any_of(token, is_any_digit);
}

}  // namespace pando
