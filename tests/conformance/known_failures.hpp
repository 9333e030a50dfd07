#pragma once

#include <set>
#include <string>
#include <string_view>

namespace pando::conformance {

/// The names of a suite's cases in a list of known failures, whose lines are `SUITE CASE REASON`.
/// Throws if the file cannot be read or an entry gives no reason.
std::set<std::string> read_known_failures(const std::string& path, std::string_view suite);

}  // namespace pando::conformance
