#pragma once

#include "actors/channel/pipe.hpp"
#include "actors/query/protocol.hpp"
#include "actors/query/site.hpp"

namespace pando::actors {

/// Those of a stage that writes to this pipe. The coordinator watches the deadline, and closes the
/// stream when it passes.
Settings settings_for(const Circumstances& circumstances, const std::shared_ptr<Pipe>& pipe);

/// Runs the per-document part of a query on documents of this peer, on all the threads that the
/// query allows, until the pipe has it all or is closed.
void run_stage(const Site& site, const RunStage& request, const std::shared_ptr<Pipe>& pipe);

}  // namespace pando::actors
