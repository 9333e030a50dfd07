#pragma once

#include <chrono>
#include <optional>
#include <string>

#include "xquery/model/duration.hpp"

namespace pando {

namespace limits {
/// Years run from the negative of this. Year 0 is the one before year 1, as in XSD 1.1.
inline constexpr std::int64_t calendar_year = 999'999'999;
}  // namespace limits

inline constexpr std::chrono::minutes greatest_timezone = std::chrono::hours(14);

/// A day of the proleptic Gregorian calendar.
struct CivilDate {
  std::int64_t year = 1972;
  int month = 1;
  int day = 1;

  /// Days count from 1970-01-01.
  static CivilDate from_days(std::int64_t days);
  std::int64_t days() const;
  int days_in_month() const;
  bool valid() const { return month >= 1 && month <= 12 && day >= 1 && day <= days_in_month(); }
};

/// The value of a date, a time or a Gregorian fragment, as a clock on the wall shows it. Parts that
/// its type lacks are those of 1972-01-01T00:00:00: a leap year, and a month of 31 days.
struct Calendar {
  /// From 1970-01-01.
  std::int64_t days = 0;
  /// From midnight.
  std::int64_t nanoseconds = 0;
  std::optional<std::chrono::minutes> timezone;

  static Calendar of(const Item& item);
  /// What the clocks of a timezone show at this instant.
  static Calendar at(std::chrono::system_clock::time_point instant, std::chrono::minutes timezone);
  /// The item of this type, without the parts that the type lacks. FODT0001 if it is out of range.
  Item item(Type type) const;

  CivilDate date() const { return CivilDate::from_days(days); }
  int hour() const { return static_cast<int>(nanoseconds / nanoseconds_per_hour); }
  int minute() const { return static_cast<int>(nanoseconds / nanoseconds_per_minute % 60); }
  int second() const { return static_cast<int>(nanoseconds / nanoseconds_per_second % 60); }
  /// Nanoseconds from 1970-01-01T00:00:00Z.
  Int128 instant(std::chrono::minutes implicit_timezone) const;

  /// XSD 1.1, E.3.3: the months first, holding the day within its month, then the seconds.
  Calendar plus(const Duration& duration) const;
  /// The same instant in another timezone; with no timezone so far, the same time of day.
  Calendar in_timezone(std::chrono::minutes target) const;
};

constexpr bool has_year(Type type) {
  return in_range(type, Type::date_time, Type::date) || type == Type::g_year_month ||
         type == Type::g_year;
}
constexpr bool has_month(Type type) {
  return type != Type::time && type != Type::g_year && type != Type::g_day;
}
constexpr bool has_day(Type type) {
  return in_range(type, Type::date_time, Type::date) || type == Type::g_month_day ||
         type == Type::g_day;
}
constexpr bool has_time(Type type) {
  return in_range(type, Type::date_time, Type::date_time_stamp) || type == Type::time;
}

/// "No item" if the text is not in the type's lexical space.
Item parse_calendar(std::string_view text, Type type);
void append_calendar(std::string& out, const Item& calendar);

}  // namespace pando
