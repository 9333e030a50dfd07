#include "xquery/functions/pictures/calendar_picture.hpp"

#include <algorithm>

#include "xquery/functions/pictures/calendar_marker.hpp"
#include "xquery/functions/pictures/numbering.hpp"
#include "xquery/functions/pictures/time_zones.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/memory_budget.hpp"
#include "xquery/model/number_text.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

using Marker = CalendarMarker;

constexpr int days_per_week = 7;

/// From 1 for Monday. Day 0 was a Thursday.
int weekday_of(std::int64_t day) {
  return static_cast<int>(floor_modulo(day + 3, days_per_week)) + 1;
}

/// In ISO 8601 a week belongs to the year that holds its Thursday.
std::int64_t thursday_of_week(std::int64_t day) {
  return day + 4 - weekday_of(day);
}

std::int64_t day_in_year(std::int64_t day) {
  return day - CivilDate{CivilDate::from_days(day).year, 1, 1}.days() + 1;
}

std::int64_t week_in_year(std::int64_t day) {
  return (day_in_year(thursday_of_week(day)) - 1) / days_per_week + 1;
}

/// Days before a month's first week lie in the last week of the month before. The last days of a
/// month stay in it.
std::int64_t week_in_month(std::int64_t day) {
  const std::int64_t thursday = thursday_of_week(day);
  const std::int64_t anchor = std::min(day, thursday);
  return (CivilDate::from_days(anchor).day + thursday - anchor - 1) / days_per_week + 1;
}

std::string padded(std::string text, std::size_t width) {
  return text.append(width - std::min(width, count_characters(text)), ' ');
}

/// The name in full if it fits; else its abbreviation if that does; else its first letters.
std::string fitted(const CalendarName& name, const Marker& marker) {
  const std::u32string full = to_characters(name.full);
  const std::size_t greatest = marker.greatest_width.value_or(full.size());
  const std::size_t abbreviated = count_characters(name.abbreviated);
  if (full.size() > greatest && abbreviated > 0 && abbreviated >= marker.least_width &&
      abbreviated <= greatest && !name.abbreviated.ends_with('.')) {
    return name.abbreviated;
  }
  return padded(from_characters(full.substr(0, greatest)), marker.least_width);
}

/// 9.8.4.4: a year keeps as many of its last digits as the width or the pattern has.
void cut_year(std::string& digits, const Marker& marker, const DigitPattern* pattern) {
  const bool limiting = pattern && pattern->signs() > 1;
  const std::size_t kept = marker.greatest_width.value_or(
      limiting ? std::max(pattern->signs(), marker.least_width) : digits.size());
  digits.erase(0, digits.size() - std::min(digits.size(), kept));
  digits.erase(0, std::min(digits.find_first_not_of('0'), digits.size() - 1));
}

/// The letter of a whole-hour offset: `A` to `M` without `J` eastward, `N` to `Y` westward.
std::optional<char> military_letter(std::int64_t minutes) {
  constexpr std::string_view letters = "YXWVUTSRQPONZABCDEFGHIKLM";
  const bool named = minutes % 60 == 0 && std::abs(minutes) <= 12 * 60;
  return named ? std::optional(letters[minutes / 60 + 12]) : std::nullopt;
}

/// 9.8.4.6: `0` and `00` show minutes only if there are any; `000` and `0:00` always do.
std::string format_offset(std::int64_t minutes, DigitPattern pattern) {
  const std::int64_t hours = std::abs(minutes) / 60;
  std::string digits = std::to_string(hours);
  if (pattern.separators.empty() && pattern.signs() <= 2 && minutes % 60 != 0) {
    pattern.mandatory += 2;
    pattern.separators.push_back({2, ':'});
  }
  if (!pattern.separators.empty() || pattern.signs() > 2) {
    append_padded(digits, std::abs(minutes) % 60, 2);
  }
  return (minutes < 0 ? "-" : "+") + from_characters(pattern.apply(digits));
}

class ComponentWriter {
public:
  ComponentWriter(const Item& value, const CalendarStyle& style)
      : type_(value.type()),
        value_(in_place(Calendar::of(value), style.place)),
        date_(value_.date()),
        style_(style) {}

  std::string write(const Marker& marker) const {
    check_presence(marker);
    switch (marker.component) {
      case 'Z':
      case 'z': return timezone(marker);
      case 'f': return fraction(marker);
      default: break;
    }
    const std::optional<LetterCase> letter_case = letter_case_of(marker.presentation, 'n');
    const std::optional<std::int64_t> number = number_of(marker.component);
    if (letter_case || !number) {
      if (const std::optional<CalendarName> name = name_of(marker.component)) {
        return style_.language.in_case(fitted(*name, marker),
                                       letter_case.value_or(LetterCase::lower));
      }
    }
    return numeral(*number, marker,
                   letter_case ? marker.default_presentation() : marker.presentation);
  }

private:
  void check_presence(const Marker& marker) const {
    const std::string_view lacking = !has_time(type_)   ? "HhPmsf"
                                     : !has_year(type_) ? "YMDdFWwE"
                                                        : "";
    if (lacking.find(marker.component) != lacking.npos) {
      raise("FOFD1350", "an {} has no component [{}]", pando::name_of(type_), excerpt(marker.text));
    }
  }

  std::optional<std::int64_t> number_of(char component) const {
    switch (component) {
      case 'Y': return std::abs(date_.year);
      case 'M': return date_.month;
      case 'D': return date_.day;
      case 'd': return day_in_year(value_.days);
      case 'F': return weekday_of(value_.days);
      case 'W': return week_in_year(value_.days);
      case 'w': return week_in_month(value_.days);
      case 'H': return value_.hour();
      case 'h': return (value_.hour() + 11) % 12 + 1;
      case 'm': return value_.minute();
      case 's': return value_.second();
      default: return std::nullopt;
    }
  }

  std::optional<CalendarName> name_of(char component) const {
    switch (component) {
      case 'M': return style_.language.month(date_.month);
      case 'F': return style_.language.weekday(weekday_of(value_.days));
      case 'P': return style_.language.half_day(value_.hour() >= 12);
      case 'E': return era();
      case 'C': return CalendarName{style_.system == CalendarSystem::iso ? "ISO" : "Gregorian"};
      default: return std::nullopt;
    }
  }

  CalendarName era() const {
    switch (style_.system) {
      case CalendarSystem::iso: return {date_.year < 0 ? "-" : ""};
      case CalendarSystem::common_era: return {date_.year > 0 ? "CE" : "BCE"};
      default: return style_.language.era(date_.year > 0);
    }
  }

  std::string numeral(std::int64_t number, const Marker& marker, std::u32string_view token) const {
    std::optional<Numbering> numbering = Numbering::parse(token, {marker.ordinal});
    if (!numbering) {
      marker.reject("its digit pattern is malformed");
    }
    DigitPattern* pattern = numbering->digit_pattern();
    std::string digits = std::to_string(number);
    if (marker.component == 'Y') {
      cut_year(digits, marker, pattern);
    }
    if (pattern && marker.least_width > pattern->mandatory) {
      pattern->optional -= std::min(pattern->optional, marker.least_width - pattern->mandatory);
      pattern->mandatory = marker.least_width;
    }
    return padded(numbering->format(digits, style_.language), marker.least_width);
  }

  static DigitPattern digit_pattern(const Marker& marker, std::u32string_view token) {
    const std::optional<DigitPattern> pattern =
        DigitPattern::parse(has_digit(token) ? token : marker.default_presentation());
    if (!pattern) {
      marker.reject("its digit pattern is malformed");
    }
    return *pattern;
  }

  /// 9.8.4.5: the digits and the pattern are mirrored, and then treated as a whole number's.
  std::string fraction(const Marker& marker) const {
    const std::u32string token(marker.presentation.rbegin(), marker.presentation.rend());
    DigitPattern pattern = digit_pattern(marker, token);
    const std::size_t kept =
        marker.greatest_width.value_or(pattern.signs() > 1 ? pattern.signs() : second_digits);
    pattern.mandatory = std::max(pattern.mandatory, marker.least_width);

    std::string digits;
    append_padded(digits, value_.nanoseconds % nanoseconds_per_second, second_digits);
    digits.resize(std::min(digits.size(), std::max(kept, pattern.mandatory)));
    digits.erase(digits.find_last_not_of('0') + 1);
    std::ranges::reverse(digits);
    std::u32string written = pattern.apply(digits);
    std::ranges::reverse(written);
    return from_characters(written);
  }

  std::string timezone(const Marker& marker) const {
    const bool military = marker.presentation == U"Z";
    if (!value_.timezone) {
      return military ? "J" : "";
    }
    const std::int64_t minutes = value_.timezone->count();
    if (const std::optional<char> letter = military_letter(minutes); letter && military) {
      return {*letter};
    }
    if (const std::optional<LetterCase> letter_case = letter_case_of(marker.presentation, 'n')) {
      if (const std::string name = timezone_name(value_, style_.place); !name.empty()) {
        return style_.language.in_case(name, *letter_case);
      }
    }
    if (marker.traditional && minutes == 0) {
      return "Z";
    }
    return (marker.component == 'z' ? "GMT" : "") +
           format_offset(minutes, digit_pattern(marker, marker.presentation));
  }

  Type type_;
  Calendar value_;
  CivilDate date_;
  const CalendarStyle& style_;
};

}  // namespace

std::string format_calendar(const Item& value, std::string_view picture,
                            const CalendarStyle& style) {
  const ComponentWriter writer(value, style);
  const std::u32string characters = picture_characters(picture);
  std::string out;
  for (std::u32string_view rest = characters; !rest.empty();) {
    const char32_t c = rest.front();
    rest.remove_prefix(1);
    if (c != '[' && c != ']') {
      append_character(out, c);
    } else if (rest.starts_with(c)) {
      append_character(out, c);
      rest.remove_prefix(1);
    } else if (const std::size_t close = rest.find(']'); c == '[' && close != rest.npos) {
      out += writer.write(Marker(rest.substr(0, close)));
      MemoryBudget::require(out.size());
      rest.remove_prefix(close + 1);
    } else {
      raise("FOFD1340", "the picture '{}' has an unmatched bracket; double it to show it",
            excerpt(picture));
    }
  }
  return out;
}

}  // namespace pando
