#include "xquery/functions/pictures/number_picture.hpp"

#include <algorithm>
#include <cmath>

#include "xquery/functions/pictures/digit_pattern.hpp"
#include "xquery/model/arithmetic.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/compare.hpp"
#include "xquery/model/decimal.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

using Characters = std::u32string_view;

/// What the picture says of the numbers of one sign.
struct SubPicture {
  std::u32string prefix;
  std::u32string suffix;
  /// 100 for percent, 1000 for per mille.
  int multiplier = 1;
  DigitPattern whole;
  /// Mirrored, so that here too positions count from the decimal separator.
  DigitPattern fraction;
  std::optional<DigitPattern> exponent;
  /// How many digits a mantissa has before the separator.
  std::int64_t scaling_factor = 0;
};

class PictureReader {
public:
  PictureReader(std::string_view picture, const DecimalFormat& format)
      : picture_(picture), format_(format) {}

  SubPicture read(bool negative) const {
    const std::u32string characters = picture_characters(picture_);
    const Characters all = characters;
    const std::size_t split = find_only(all, format_.pattern_separator, "pattern separator");
    SubPicture first = read_sub_picture(all.substr(0, split));
    if (split != all.npos) {
      SubPicture second = read_sub_picture(all.substr(split + 1));
      return negative ? std::move(second) : std::move(first);
    }
    if (negative) {
      first.prefix.insert(0, 1, format_.minus_sign);
    }
    return first;
  }

private:
  void reject_if(bool fault, std::string_view cause, std::string_view detail = {}) const {
    if (fault) {
      raise("FODF1310", "the picture '{}' has {}{}", excerpt(picture_), cause, detail);
    }
  }

  std::size_t find_only(Characters text, char32_t sign, std::string_view name) const {
    reject_if(text.find(sign) != text.rfind(sign), "more than one ", name);
    return text.find(sign);
  }

  bool is_mandatory(char32_t c) const { return c - format_.zero_digit < 10; }
  /// The exponent separator is active only between two of these.
  bool is_active(char32_t c) const {
    return is_mandatory(c) || c == format_.digit || c == format_.decimal_separator ||
           c == format_.grouping_separator;
  }

  SubPicture read_sub_picture(Characters text) const {
    const auto active = [&](char32_t c) { return is_active(c); };
    const auto first = std::ranges::find_if(text, active);
    reject_if(first == text.end(), "no digit sign");
    const auto last = std::find_if(text.rbegin(), text.rend(), active).base();

    SubPicture sub{{text.begin(), first}, {last, text.end()}, read_multiplier(text)};
    Characters mantissa(first, last);
    if (const std::size_t at = mantissa.find(format_.exponent_separator); at != mantissa.npos) {
      reject_if(sub.multiplier != 1, "both an exponent and a percent or per-mille sign");
      sub.exponent = read_exponent(mantissa.substr(at + 1));
      mantissa = mantissa.substr(0, at);
    }
    const std::size_t point = find_only(mantissa, format_.decimal_separator, "decimal separator");
    const Characters whole = mantissa.substr(0, point);
    sub.whole = read_digits(std::u32string(whole.rbegin(), whole.rend()));
    sub.fraction = read_digits(point == mantissa.npos ? Characters() : mantissa.substr(point + 1));
    reject_if(sub.whole.signs() + sub.fraction.signs() == 0, "no digit sign");
    adjust_sizes(sub);
    return sub;
  }

  int read_multiplier(Characters text) const {
    const auto percents = std::ranges::count(text, format_.percent);
    const auto per_milles = std::ranges::count(text, format_.per_mille);
    reject_if(percents + per_milles > 1, "more than one percent or per-mille sign");
    return percents > 0 ? 100 : per_milles > 0 ? 1000 : 1;
  }

  DigitPattern read_exponent(Characters text) const {
    reject_if(!std::ranges::all_of(text, [&](char32_t c) { return is_mandatory(c); }),
              "something other than digits in its exponent");
    return {format_.zero_digit, text.size()};
  }

  /// Reads one side of the mantissa, starting at the decimal separator.
  DigitPattern read_digits(Characters outward) const {
    DigitPattern pattern{format_.zero_digit};
    std::size_t last_separator = 0;
    for (const char32_t c : outward) {
      if (is_mandatory(c)) {
        reject_if(pattern.optional > 0, "an optional digit nearer the point than a mandatory one");
        ++pattern.mandatory;
      } else if (c == format_.digit) {
        ++pattern.optional;
      } else {
        reject_if(c != format_.grouping_separator, "other text among its digit signs");
        reject_if(last_separator == pattern.signs(), "a misplaced grouping separator");
        last_separator = pattern.signs();
        pattern.separators.push_back({last_separator, c});
      }
    }
    return pattern;
  }

  /// 4.7.4: some digit always shows.
  static void adjust_sizes(SubPicture& sub) {
    sub.scaling_factor = static_cast<std::int64_t>(sub.whole.mandatory);
    if (sub.whole.mandatory > 0) {
      return;
    }
    if (sub.fraction.signs() == 0 && sub.exponent) {
      sub.fraction.mandatory = 1;
    }
    DigitPattern& shown = sub.fraction.signs() == 0 || (sub.exponent && sub.whole.optional > 0)
                              ? sub.whole
                              : sub.fraction;
    if (shown.mandatory == 0) {
      shown.mandatory = 1;
      --shown.optional;
    }
  }

  std::string_view picture_;
  const DecimalFormat& format_;
};

/// The digits of a decimal that is not negative, without leading or trailing zeros.
struct Numeral {
  explicit Numeral(const Item& decimal) {
    const std::string text = to_text(decimal);
    const std::size_t point = text.find('.');
    whole = text.starts_with('0') ? "" : text.substr(0, point);
    fraction = point == text.npos ? "" : text.substr(point + 1);
  }

  /// The power of ten just above the value, which is not zero.
  std::int64_t magnitude() const {
    return whole.empty() ? -static_cast<std::int64_t>(fraction.find_first_not_of('0'))
                         : static_cast<std::int64_t>(whole.size());
  }

  /// Divides by 10^exponent.
  void shift(std::int64_t exponent) {
    const auto distance = static_cast<std::size_t>(std::abs(exponent));
    if (exponent > 0) {
      whole.insert(0, distance - std::min(distance, whole.size()), '0');
      fraction.insert(0, whole, whole.size() - distance);
      whole.resize(whole.size() - distance);
    } else {
      fraction.resize(std::max(distance, fraction.size()), '0');
      whole.append(fraction, 0, distance);
      fraction.erase(0, distance);
    }
    whole.erase(0, whole.find_first_not_of('0'));
    fraction.erase(fraction.find_last_not_of('0') + 1);
  }

  std::string whole;
  std::string fraction;
};

std::u32string format_magnitude(const Item& decimal, const SubPicture& sub,
                                const DecimalFormat& format) {
  const std::int64_t exponent = sub.exponent && decimal_sign(decimal) != 0
                                    ? Numeral(decimal).magnitude() - sub.scaling_factor
                                    : 0;
  const auto places = static_cast<std::int64_t>(sub.fraction.signs());
  Numeral numeral(round_decimal(decimal, places - exponent, Rounding::half_even));
  numeral.shift(exponent);

  std::u32string out = sub.whole.apply(numeral.whole);
  std::ranges::reverse(numeral.fraction);
  if (const std::u32string mirrored = sub.fraction.apply(numeral.fraction); !mirrored.empty()) {
    out += format.decimal_separator;
    out.append(mirrored.rbegin(), mirrored.rend());
  }
  if (sub.exponent) {
    out += format.exponent_separator;
    out.append(exponent < 0 ? 1 : 0, format.minus_sign);
    out += sub.exponent->apply(std::to_string(std::abs(exponent)));
  }
  return out;
}

}  // namespace

std::string format_number(const Item& number, std::string_view picture,
                          const DecimalFormat& format) {
  const bool floating = is_floating(number.type());
  const bool negative = floating ? std::signbit(number.as_double()) : decimal_sign(number) < 0;
  const SubPicture sub = PictureReader(picture, format).read(negative);
  if (is_nan(number)) {
    return format.nan;
  }
  const Item magnitude = calculate(ArithmeticOperator::multiply, number,
                                   Item::integer(negative ? -sub.multiplier : sub.multiplier), {});
  const std::u32string body =
      floating && std::isinf(magnitude.as_double())
          ? to_characters(format.infinity)
          : format_magnitude(floating ? shortest_decimal(magnitude) : magnitude, sub, format);
  return from_characters(sub.prefix + body + sub.suffix);
}

}  // namespace pando
