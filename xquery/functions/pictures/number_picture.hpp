#pragma once

#include "xquery/model/item.hpp"
#include "xquery/model/static_context.hpp"

namespace pando {

/// fn:format-number (Functions and Operators 4.7.3 to 4.7.5). FODF1310 for a bad picture.
std::string format_number(const Item& number, std::string_view picture,
                          const DecimalFormat& format);

}  // namespace pando
