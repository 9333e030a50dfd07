#pragma once

#include "actors/active/protocol.hpp"
#include "actors/channel/pipe.hpp"
#include "actors/query/site.hpp"

/// Each fills a pipe, as protocol.hpp says.
namespace pando::actors {

void run_stage(const Site& site, const RunVisit& request, const std::shared_ptr<Pipe>& pipe);
void run_stage(const Site& site, const RunAdvice& request, const std::shared_ptr<Pipe>& pipe);

}  // namespace pando::actors
