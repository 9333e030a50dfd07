#pragma once

#include <optional>
#include <string>

#include "xquery/model/calendar.hpp"
#include "xquery/series/points.hpp"

namespace pando::series {

/// How the times of a series are written. A mix takes the later form. Times with no zone are
/// compared as if they were in UTC.
enum class TimeForm : std::uint8_t { date, local, utc };

struct Stamp {
  Time time{};
  TimeForm form{};
};

Time start_of(const CivilDate& date);

/// Years run from 0 to 9999.
inline constexpr std::int64_t year_count = 10'000;
bool is_in_range(Time time);

/// A date with what follows it: nothing, or a time of day and perhaps a zone. Nothing if either is
/// malformed.
std::optional<Stamp> stamp_of(const CivilDate& date, std::string_view rest);
/// `2020-01-31`, `2020-01`, `2020-01-31T09:30:15.5Z`, `2020-01-31 09:30 +0100` and the like.
std::optional<Stamp> parse_iso_time(std::string_view text);
/// Of a date, a date-time or their text. Raises FORG0001.
Stamp stamp_of(const Item& item);

/// From one time to another, with both. A date as the last takes in its whole day.
Span span_between(const std::optional<Stamp>& first, const std::optional<Stamp>& last);

/// An xs:date or an xs:dateTime.
Item item_of(Stamp stamp);
std::string text_of(Stamp stamp);

}  // namespace pando::series
