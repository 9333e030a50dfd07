#pragma once

#include "actors/channel/pipe.hpp"
#include "actors/query/protocol.hpp"
#include "actors/query/site.hpp"
#include "index/active/advice/adviser.hpp"

namespace pando::actors {

/// Runs a query over the network, until the pipe has its whole result or is closed.
void run_stage(const Site& site, const RunQuery& order, const std::shared_ptr<Pipe>& pipe);

/// The same for `pando paths`.
void run_stage(const Site& site, const ListPaths& order, const std::shared_ptr<Pipe>& pipe);

/// Runs a query as it would with some copies, only to see what it reads and receives.
active::Trial try_out(const Site& site, store::QueryRequest request, const active::Detour& detour,
                      const Settings& bounds);

}  // namespace pando::actors
