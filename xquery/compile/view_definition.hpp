#pragma once

#include "xquery/model/joined_pattern.hpp"
#include "xquery/query_text.hpp"

namespace pando {

/// The pattern of a query that is to be a view, which is also its first ViewSite. Throws a located
/// Error that names the first construct beyond the dialect.
JoinedPattern pattern_of_view(QueryText text);

}  // namespace pando
