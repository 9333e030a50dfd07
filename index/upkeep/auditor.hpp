#pragma once

#include "index/store/store.hpp"
#include "index/upkeep/reports.hpp"

/// The parts of `verify` that concern one store.
namespace pando::store {

/// Checks every block against its hash. One that fails is dropped, so that a sound copy can take
/// its place.
Audit scrub_blocks(Store& store);

enum class Scrutiny : std::uint8_t { scattered, all };
/// The versions of the names that it holds, which lack a block here or have their blocks elsewhere.
std::vector<Binding> unproven_versions(const Store& store, Scrutiny scrutiny,
                                       Callback<bool(std::string_view)> holds);
/// Names the version, for `Audit::faults`.
std::string fault_of(const Binding& broken, std::string_view cause);

/// Rebuilds the damaged tables of current versions, and gives their number.
std::uint64_t mend_tables(const Store& store);

}  // namespace pando::store
