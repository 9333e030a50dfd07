#pragma once

#include "xquery/model/calendar.hpp"

/// What the `$place` of fn:format-dateTime decides, from the IANA database in ICU. A place is a
/// zone such as `Europe/Paris`, or a country code.
namespace pando {

/// The value as the clocks of a zone show it. It is unchanged if it has no timezone, or if the
/// place is not a zone.
Calendar in_place(const Calendar& value, std::string_view place);

/// The customary English abbreviation of the value's timezone, such as `CEST`; empty if none is
/// known.
std::string timezone_name(const Calendar& value, std::string_view place);

}  // namespace pando
