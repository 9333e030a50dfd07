#include "index/series/time_cells.hpp"

#include <charconv>

#include <fmt/format.h>

#include "xquery/model/error.hpp"
#include "xquery/series/text_cursor.hpp"

namespace pando::series {
namespace {

using enum DateStyle;

constexpr std::string_view month_names[] = {"january",   "february", "march",    "april",
                                            "may",       "june",     "july",     "august",
                                            "september", "october",  "november", "december"};

struct Field {
  int number = 0;
  /// 0 for the name of a month.
  std::size_t digits = 0;
};

/// A date as it is written.
struct Fields {
  std::array<Field, 3> parts;
  /// As far as its form shows.
  std::optional<DateStyle> style;
  bool has_dots = false;
  std::string_view rest;
};

std::optional<Field> take_field(TextCursor& text) {
  const std::size_t before = text.rest.size();
  if (const std::optional<int> number = text.number(1, 4)) {
    return Field{*number, before - text.rest.size()};
  }
  for (int month = 0; month < 12; ++month) {
    if (text.take(month_names[month]) || text.take(month_names[month].substr(0, 3))) {
      return Field{month + 1};
    }
  }
  return std::nullopt;
}

std::optional<Fields> fields_of(std::string_view cell) {
  TextCursor text{cell};
  Fields fields;
  for (Field& part : fields.parts) {
    const bool is_first = &part == fields.parts.data();
    const bool is_dot = !is_first && text.take(".");
    fields.has_dots = fields.has_dots || is_dot;
    if (!is_first && !is_dot && !text.take("-") && !text.take("/") && !text.take(", ") &&
        !text.take(" ")) {
      return std::nullopt;
    }
    const std::optional<Field> field = take_field(text);
    if (!field) {
      return std::nullopt;
    }
    part = *field;
  }
  const auto& [first, second, third] = fields.parts;
  if (first.digits == 3 || second.digits > 2 || third.digits == 0 || third.digits == 3) {
    return std::nullopt;
  }
  if (first.digits == 4 || first.digits == 0 || second.digits == 0) {
    fields.style = first.digits == 4 ? ymd : first.digits == 0 ? mdy : dmy;
  }
  fields.rest = text.rest;
  return fields;
}

CivilDate date_of(const Fields& fields, DateStyle style) {
  const auto& [first, second, third] = fields.parts;
  const Field& year = style == ymd ? first : third;
  // As in POSIX's strptime.
  const int century = year.digits == 4 ? 0 : year.number < 69 ? 2000 : 1900;
  return {century + year.number, (style == mdy ? first : second).number,
          (style == dmy   ? first
           : style == mdy ? second
                          : third)
              .number};
}

/// 20200131.
std::optional<Stamp> compact_date(std::string_view cell) {
  TextCursor text{cell};
  const std::optional<int> number = text.number(8, 8);
  return number && text.empty()
             ? stamp_of({*number / 10'000, *number / 100 % 100, *number % 100}, "")
             : std::nullopt;
}

/// How else a number that stands for a time might well be meant, than as seconds since 1970.
std::optional<DateStyle> other_reading(std::string_view number) {
  if (compact_date(number) && number >= "18" && number < "22") {
    return ymd;
  }
  const bool is_serial = TextCursor{number}.digits().size() == 5 && number >= "2" && number < "6";
  return is_serial ? std::optional(serial) : std::nullopt;
}

std::string_view name_of(DateStyle style) {
  return date_style_names[static_cast<int>(style)];
}

/// Nothing if it is far too large.
std::optional<Time> parse_count(std::string_view number, Time unit) {
  TextCursor text{number};
  const int sign = text.take("-") ? -1 : 1;
  const std::string_view digits = text.digits(18);
  std::int64_t whole = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), whole);
  const Int128 billionths =
      text.take(".") || text.take(",") ? parse_second_fraction(text.digits()) : 0;
  if (!text.empty() || whole > Time::max() / unit / 2) {
    return std::nullopt;
  }
  const Time fraction(
      static_cast<std::int64_t>(billionths * unit.count() / nanoseconds_per_second));
  return sign * (whole * unit + fraction);
}

}  // namespace

bool looks_like_date(std::string_view cell) {
  const std::optional<Fields> fields = fields_of(cell);
  return fields ? stamp_of(CivilDate(), fields->rest).has_value()
                : parse_iso_time(cell).has_value();
}

bool looks_like_clock(std::string_view cell) {
  return stamp_of(CivilDate(), fmt::format(" {}", cell)).has_value();
}

bool looks_like_epoch(std::string_view cell) {
  TextCursor text{cell};
  text.take("-");
  const bool has_digits = !text.digits().empty();
  if (text.take(".") || text.take(",")) {
    text.digits();
  }
  return has_digits && text.empty();
}

bool TimeReader::learn(std::string_view cell) {
  const std::optional<Fields> fields = style_ ? std::nullopt : fields_of(cell);
  if (fields && !fields->style) {
    const auto& [first, second, third] = fields->parts;
    if (third.digits == 4 && second.number > 12) {
      style_ = mdy;
    } else if (fields->has_dots || (third.digits == 4 && first.number > 12)) {
      style_ = dmy;
    }
    return style_.has_value();
  }
  if (!style_ && looks_like_epoch(cell) && !other_reading(cell)) {
    style_ = epoch;
  }
  return true;
}

Stamp TimeReader::read_number(std::string_view cell) const {
  if (const std::optional<Stamp> date = style_ == ymd ? compact_date(cell) : std::nullopt) {
    return *date;
  }
  if (const std::optional<DateStyle> other = !style_ ? other_reading(cell) : std::nullopt) {
    throw BadCell(
        fmt::format("'{}' may be a date or seconds since 1970: give --dates {} or --dates epoch",
                    excerpt(cell), name_of(*other)));
  }
  if (style_ < epoch) {
    throw BadCell(fmt::format("'{}' is a number among dates", excerpt(cell)));
  }
  using namespace std::chrono;
  constexpr days serial_of_1970{25'569};
  std::optional<Time> time = parse_count(cell, style_ == serial  ? days(1)
                                               : style_ == epoch ? seconds(1)
                                                                 : milliseconds(1));
  if (time && style_ == serial) {
    time = round<seconds>(*time) - serial_of_1970;
  }
  if (!time || !is_in_range(*time)) {
    throw BadCell(fmt::format("'{}' lies outside the years 0 to 9999{}", excerpt(cell),
                              is_given_ ? "" : ": for milliseconds give --dates epoch-ms"));
  }
  const bool is_midnight = *time % days(1) == Time();
  return {*time, style_ != serial ? TimeForm::utc : is_midnight ? TimeForm::date : TimeForm::local};
}

Stamp TimeReader::read(std::string_view cell) const {
  if (const std::optional<Stamp> stamp = parse_iso_time(cell)) {
    return *stamp;
  }
  if (looks_like_epoch(cell)) {
    return read_number(cell);
  }
  const std::optional<Fields> fields = fields_of(cell);
  if (!fields) {
    throw BadCell(
        fmt::format("'{}' is not a time, such as 2020-01-31, 2020-01-31T09:30:00 or "
                    "seconds since 1970",
                    excerpt(cell)));
  }
  const auto& [first, second, third] = fields->parts;
  const auto style = fields->style ? fields->style : style_ < epoch ? style_ : std::nullopt;
  if (!style && (third.digits < 4 || first.number != second.number)) {
    throw BadCell(
        fmt::format("the date '{}' is ambiguous: give --dates dmy if the day comes "
                    "first, or --dates mdy if the month does",
                    excerpt(cell)));
  }
  const DateStyle order = style.value_or(dmy);
  const std::optional<Stamp> stamp = stamp_of(date_of(*fields, order), fields->rest);
  if (!stamp) {
    const std::string reading = fmt::format(", read as with --dates {}", name_of(order));
    throw BadCell(fmt::format("there is no such time as '{}'{}", excerpt(cell),
                              fields->style ? "" : reading));
  }
  return *stamp;
}

}  // namespace pando::series
