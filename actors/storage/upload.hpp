#pragma once

#include "actors/messaging/caller.hpp"
#include "actors/storage/protocol.hpp"

namespace pando::actors {

/// Puts and removes documents through a peer, sending only the blocks that are wanted,
/// and adds the cost to `statistics`. It blocks, so it is for a client's thread or a query's.
std::vector<store::WriteResult> upload(const Caller& caller, const ActorRef& peer,
                                       std::vector<store::Write> writes,
                                       store::Statistics& statistics);

}  // namespace pando::actors
