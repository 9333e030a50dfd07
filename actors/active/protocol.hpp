#pragma once

#include "actors/channel/protocol.hpp"
#include "index/active/advice/proposal.hpp"
#include "index/active/edges/visit.hpp"

/// How a query crosses external edges, and how a peer is advised. Calls need no messages of their
/// own: see scheduler.hpp.
namespace pando::actors {

struct RunVisit {
  active::Visit visit;
};

struct RunAdvice {
  active::AdviceOrder order;
};

using active_actor = caf::typed_actor<
    // Spawns a stage, which runs the rest of a path in one document and streams its Report in
    // compressed parts. The Report names the exits, so the asker hears from the next peer directly.
    call<Outlet(RunVisit)>,
    // Spawns a coordinator, which streams one Proposal.
    call<Outlet(RunAdvice)>>;

}  // namespace pando::actors
