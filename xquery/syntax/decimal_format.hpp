#pragma once

#include "xquery/model/static_context.hpp"
#include "xquery/syntax/scanner.hpp"

namespace pando::syntax {

/// Parses the properties of a `declare decimal-format` (XQuery 4.10).
DecimalFormat parse_decimal_format(Scanner& in, QName name);

}  // namespace pando::syntax
