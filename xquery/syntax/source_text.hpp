#pragma once

#include "xquery/model/error.hpp"
#include "xquery/query_text.hpp"

namespace pando::syntax {

/// The module as the scanner needs it: without a byte order mark, and with line ends normalized
/// (XQuery A.2.3). Refuses text that is too long, or is not made of XML characters in UTF-8.
ModuleText prepare(const ModuleText& module);

Location locate(const ModuleText& module, std::size_t offset);

}  // namespace pando::syntax
