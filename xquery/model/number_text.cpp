#include "xquery/model/number_text.hpp"

#include <charconv>
#include <cmath>
#include <limits>

#include <fast_float/fast_float.h>

#include "xquery/model/lexical_scanner.hpp"

namespace pando {
namespace {

/// The shortest digits of a finite value, as `-d.ddde-dd` or without the exponent.
class Digits {
public:
  Digits(const Item& floating, std::chars_format format) {
    const double value = floating.as_double();
    const std::to_chars_result written =
        floating.type() == Type::float_
            ? std::to_chars(buffer_, std::end(buffer_), static_cast<float>(value), format)
            : std::to_chars(buffer_, std::end(buffer_), value, format);
    size_ = written.ptr - buffer_;
  }

  std::string_view text() const { return {buffer_, size_}; }

private:
  char buffer_[32];
  std::size_t size_;
};

/// Views into the scientific form of Digits.
struct Scientific {
  explicit Scientific(const Digits& digits) {
    LexicalScanner in(digits.text());
    negative = in.take_sign();
    whole = in.take_digits();
    in.take('.');
    fraction = in.take_digits();
    in.take('e');
    const int sign = in.take_sign() ? -1 : 1;
    exponent = sign * static_cast<int>(value_of_digits(in.rest()));
  }

  bool negative;
  std::string_view whole;
  std::string_view fraction;
  int exponent;
};

void append_scientific(std::string& out, const Item& floating) {
  const Digits digits(floating, std::chars_format::scientific);
  const Scientific parts(digits);
  out += parts.negative ? "-" : "";
  out += parts.whole;
  out += '.';
  out += parts.fraction.empty() ? "0" : parts.fraction;
  out += parts.exponent < 0 ? "E-" : "E";
  append_padded(out, std::abs(parts.exponent));
}

/// Digits with at most one point, as prices are written. Up to 15 digits and their power of ten are
/// exact as doubles, so one division rounds correctly.
std::optional<double> parse_short_numeral(std::string_view text) {
  constexpr std::size_t most_digits = 15;
  if (text.size() > most_digits) {
    return std::nullopt;
  }
  std::int64_t digits = 0;
  std::size_t point = text.size();
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (is_digit(text[at])) {
      digits = 10 * digits + (text[at] - '0');
    } else if (text[at] == '.' && at > 0 && point == text.size()) {
      point = at;
    } else {
      return std::nullopt;
    }
  }
  const std::size_t scale = text.size() - std::min(point + 1, text.size());
  return text.empty() ? std::nullopt
                      : std::optional(static_cast<double>(digits) /
                                      static_cast<double>(powers_of_ten[scale]));
}

}  // namespace

template <class Floating>
std::optional<Floating> parse_floating(std::string_view text) {
  if constexpr (std::is_same_v<Floating, double>) {
    if (const std::optional<double> value = parse_short_numeral(text)) {
      return value;
    }
  }
  if (!text.empty() && (is_space(text.front()) || is_space(text.back()))) {
    text = trim(text);
  }
  LexicalScanner in(text);
  const Floating sign = in.take_sign() ? -1 : 1;
  const std::string_view magnitude = in.rest();
  // fast_float has its own spellings of infinity and NaN, so it sees only numerals.
  if (!magnitude.empty() && (is_digit(magnitude.front()) || magnitude.front() == '.')) {
    Floating value = 0;
    const char* end = magnitude.data() + magnitude.size();
    if (fast_float::from_chars(magnitude.data(), end, value).ptr == end) {
      return sign * value;
    }
  } else if (magnitude == "INF") {
    return sign * std::numeric_limits<Floating>::infinity();
  } else if (text == "NaN") {
    return std::numeric_limits<Floating>::quiet_NaN();
  }
  return std::nullopt;
}

template std::optional<float> parse_floating(std::string_view text);
template std::optional<double> parse_floating(std::string_view text);

void append_floating(std::string& out, const Item& floating) {
  const double value = floating.as_double();
  const double magnitude = std::abs(value);
  const double least_plain = floating.type() == Type::float_ ? double{1e-6F} : 1e-6;
  if (magnitude < 1e6 && (magnitude >= least_plain || magnitude == 0)) {
    out += Digits(floating, std::chars_format::fixed).text();
  } else if (std::isnan(value)) {
    out += "NaN";
  } else if (std::isinf(value)) {
    out += value < 0 ? "-INF" : "INF";
  } else {
    append_scientific(out, floating);
  }
}

ShortestDigits shortest_digits(const Item& floating) {
  const Digits digits(floating, std::chars_format::scientific);
  const Scientific parts(digits);
  const auto magnitude = static_cast<std::int64_t>(value_of_digits(parts.whole) *
                                                       powers_of_ten[parts.fraction.size()] +
                                                   value_of_digits(parts.fraction));
  return {parts.negative ? -magnitude : magnitude,
          parts.exponent - static_cast<int>(parts.fraction.size())};
}

void append_padded(std::string& out, std::int64_t number, std::size_t width) {
  char buffer[24];
  const std::string_view digits(buffer, std::to_chars(buffer, std::end(buffer), number).ptr);
  out.append(width - std::min(width, digits.size()), '0').append(digits);
}

}  // namespace pando
