#pragma once

#include "xquery/model/collation.hpp"

namespace pando {

/// The collation that a URI of the Unicode Collation Algorithm's family names (Functions and
/// Operators 5.3.3), calling itself `name`. Null if the URI is no such thing, or if it says
/// `fallback=no` and asks for something that ICU lacks.
std::shared_ptr<const Collation> make_uca_collation(std::string_view uri, std::string_view name);

}  // namespace pando
