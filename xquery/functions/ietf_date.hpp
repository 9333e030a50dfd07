#pragma once

#include "xquery/model/calendar.hpp"

namespace pando {

/// Reads a date as mail and HTTP headers write it (Functions and Operators 9.9.1), such as
/// `Wed, 6 Jun 1994 07:29:35 GMT`. FORG0010 for anything else.
Calendar parse_ietf_date(std::string_view text);

}  // namespace pando
