#pragma once

#include <memory>

#include "xquery/model/table_index.hpp"

namespace pando::structure {

/// The path summary, row lists and value index of a document. Null where they would not pay: for
/// a table that is scanned in a few microseconds, or that has nearly as many paths as rows.
std::shared_ptr<const TableIndex> build_index(const NodeTable& table,
                                              std::size_t least_rows = 1 << 15);

}  // namespace pando::structure
