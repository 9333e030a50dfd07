#pragma once

#include <optional>
#include <string>

#include "xquery/model/node.hpp"

namespace pando::conformance {

/// The first `dependency` of a test set or a test case that rules Pando out.
std::optional<std::string> unmet_dependency(Node owner);

}  // namespace pando::conformance
