#pragma once

#include "actors/channel/pipe.hpp"
#include "actors/query/site.hpp"
#include "actors/views/protocol.hpp"

/// The work on views that has threads of its own. Each fills a pipe, as protocol.hpp says.
namespace pando::actors {

void run_stage(const Site& site, const RunOrder& request, const std::shared_ptr<Pipe>& pipe);
void run_stage(const Site& site, const RunExtraction& request, const std::shared_ptr<Pipe>& pipe);
void run_stage(const Site& site, const RunViewPlan& request, const std::shared_ptr<Pipe>& pipe);

/// Drops the views here whose names have been freed, and has the others catch up. It writes
/// nothing.
void look_after_views(const Site& site, const std::shared_ptr<Pipe>& pipe);

}  // namespace pando::actors
