#pragma once

#include "index/active/host.hpp"

namespace pando {
struct Projection;
}

namespace pando::active {

/// Runs those of a document's calls whose time has come, and stores their answers.
void refresh_on_schedule(const Host& host, const std::string& document);

/// The same for the calls that a query may reach and that are on demand. It waits for those that
/// another is running. What fails is a warning, and the query gets the last good answers.
void refresh_on_demand(const Host& host, std::span<const std::string> documents,
                       const Projection& reach);

}  // namespace pando::active
