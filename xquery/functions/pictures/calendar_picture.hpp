#pragma once

#include "xquery/functions/pictures/language.hpp"
#include "xquery/model/item.hpp"

namespace pando {

/// All three are the Gregorian calendar, with ISO 8601's weeks. They differ in naming eras.
enum class CalendarSystem : std::uint8_t { anno_domini, common_era, iso };

struct CalendarStyle {
  const Language& language;
  CalendarSystem system;
  /// A country code or an IANA timezone; empty for none.
  std::string_view place;
};

/// fn:format-dateTime, fn:format-date and fn:format-time (Functions and Operators 9.8.4). FOFD1340
/// for a bad picture, FOFD1350 for a component that the value lacks.
std::string format_calendar(const Item& value, std::string_view picture,
                            const CalendarStyle& style);

}  // namespace pando
