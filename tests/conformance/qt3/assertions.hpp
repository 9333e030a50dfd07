#pragma once

#include <string>

#include "tests/conformance/isolation.hpp"
#include "tests/conformance/qt3/environment.hpp"

namespace pando::conformance {

/// Runs a case's query in its environment, and holds what comes of it against `assertion`.
Outcome run_and_judge(Environment& environment, Node assertion);

/// An assertion on one line.
std::string describe_assertion(Node assertion);

}  // namespace pando::conformance
