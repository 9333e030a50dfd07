#pragma once

#include <vector>

#include "index/query/request.hpp"
#include "runtime/command.hpp"

/// From the command line to a query request.
namespace pando::runtime {

std::vector<Option> query_options();

/// The query is that of `--file`, or else the first operand. Throws UsageError, or an Error for a
/// query file that cannot be read.
store::QueryRequest query_request(const Arguments& arguments);

}  // namespace pando::runtime
