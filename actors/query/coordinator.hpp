#pragma once

#include "actors/channel/pipe.hpp"
#include "actors/query/protocol.hpp"
#include "actors/query/site.hpp"

namespace pando::actors {

/// Runs a query over the network, until the pipe has its whole result or is closed.
void coordinate(const Site& site, const Roster& roster, const RunQuery& order,
                const std::shared_ptr<Pipe>& pipe);

/// The same for `pando paths`.
void coordinate(const Site& site, const ListPaths& order, const std::shared_ptr<Pipe>& pipe);

}  // namespace pando::actors
