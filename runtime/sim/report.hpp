#pragma once

#include <string>

#include "runtime/sim/journal.hpp"

namespace pando::sim {

/// One line of JSON, with the figures of each action; and each operation and fault, if `in_full`.
std::string json_report(const Outcome& outcome, std::uint64_t seed, bool in_full);

/// Each operation's time, hops, messages and bytes against when it began, with the faults, as SVG.
std::string plot(const Outcome& outcome);

}  // namespace pando::sim
