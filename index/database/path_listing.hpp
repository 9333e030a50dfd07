#pragma once

#include "index/database/checkout.hpp"
#include "index/query/request.hpp"

namespace pando::store {

/// Writes a line with a name, a tab and a path for each distinct path of each document that matches
/// a PathPattern, in the order of names and then of paths. It reads only unindexed documents.
Statistics list_paths(Checkout& checkout, const std::string& pattern, const QueryOutput& output);

}  // namespace pando::store
