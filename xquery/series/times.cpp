#include "xquery/series/times.hpp"

#include "xquery/model/cast.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/unicode.hpp"
#include "xquery/series/text_cursor.hpp"

namespace pando::series {
namespace {

using std::chrono::days;
using std::chrono::hours;
using std::chrono::minutes;

std::optional<Time> take_clock(TextCursor& text) {
  std::optional<int> hour = text.number(1, 2);
  const std::optional<int> minute = text.take(":") ? text.number(2, 2) : std::nullopt;
  const std::optional<int> second = text.take(":") ? text.number(2, 2) : 0;
  if (!hour || !minute || !second || *minute > 59 || *second > 59) {
    return std::nullopt;
  }
  const std::chrono::nanoseconds fraction(
      text.take(".") || text.take(",") ? parse_second_fraction(text.digits()) : 0);
  text.take(" ");
  if (const bool is_late = text.take("pm"); is_late || text.take("am")) {
    hour = *hour >= 1 && *hour <= 12 ? *hour % 12 + (is_late ? 12 : 0) : 99;
  }
  const Time clock = hours(*hour) + minutes(*minute) + std::chrono::seconds(*second) +
                     std::chrono::floor<Time>(fraction);
  return clock <= days(1) ? std::optional(clock) : std::nullopt;
}

std::optional<minutes> take_zone(TextCursor& text) {
  text.take(" ");
  if ((text.take("z") || text.take("utc") || text.take("gmt")) && text.empty()) {
    return minutes(0);
  }
  const int sign = text.take("+") ? 1 : text.take("-") ? -1 : 0;
  const std::optional<int> hour = text.number(2, 2);
  const std::optional<int> minute = text.take(":") || !text.empty() ? text.number(2, 2) : 0;
  if (sign == 0 || !hour || !minute || *hour > 14 || *minute > 59 || !text.empty()) {
    return std::nullopt;
  }
  return sign * (hours(*hour) + minutes(*minute));
}

}  // namespace

Time start_of(const CivilDate& date) {
  return days(date.days());
}

bool is_in_range(Time time) {
  static const Span range{start_of({0}), start_of({year_count})};
  return time >= range.from && time < range.to;
}

std::optional<Stamp> stamp_of(const CivilDate& date, std::string_view rest) {
  if (!date.valid()) {
    return std::nullopt;
  }
  Stamp stamp{start_of(date), TimeForm::date};
  TextCursor text{rest};
  if (text.take("t") || text.take(", ") || text.take(" ")) {
    const std::optional<Time> clock = take_clock(text);
    if (!clock) {
      return std::nullopt;
    }
    stamp = {stamp.time + *clock, TimeForm::local};
  }
  if (!text.empty()) {
    const std::optional<minutes> zone = take_zone(text);
    if (!zone) {
      return std::nullopt;
    }
    stamp = stamp.form == TimeForm::date ? stamp : Stamp{stamp.time - *zone, TimeForm::utc};
  }
  return is_in_range(stamp.time) ? std::optional(stamp) : std::nullopt;
}

std::optional<Stamp> parse_iso_time(std::string_view whole) {
  TextCursor text{trim(whole)};
  const std::optional<int> year = text.number(4, 4);
  const std::optional<int> month = text.take("-") ? text.number(2, 2) : std::nullopt;
  const std::optional<int> day = text.empty()     ? 1
                                 : text.take("-") ? text.number(2, 2)
                                                  : std::nullopt;
  return year && month && day ? stamp_of({*year, *month, *day}, text.rest) : std::nullopt;
}

Stamp stamp_of(const Item& item) {
  const std::string text = to_text(item);
  const std::optional<Stamp> stamp = parse_iso_time(text);
  if (!stamp) {
    raise("FORG0001", "'{}' is not a time of a series, such as 2020-01-31 or 2020-01-31T09:30:00",
          excerpt(text));
  }
  return *stamp;
}

Span span_between(const std::optional<Stamp>& first, const std::optional<Stamp>& last) {
  const Time from = first ? first->time : Time::min();
  const Time to =
      last ? last->time + (last->form == TimeForm::date ? days(1) : Time(1)) : Time::max();
  return {from, std::max(from, to)};
}

Item item_of(Stamp stamp) {
  const days day = std::chrono::floor<days>(stamp.time);
  const Calendar calendar{day.count(), std::chrono::nanoseconds(stamp.time - day).count(),
                          stamp.form == TimeForm::utc ? std::optional(minutes(0)) : std::nullopt};
  return calendar.item(stamp.form == TimeForm::date ? Type::date : Type::date_time);
}

std::string text_of(Stamp stamp) {
  return to_text(item_of(stamp));
}

}  // namespace pando::series
