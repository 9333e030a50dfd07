#pragma once

#include "actors/messaging/caller.hpp"
#include "actors/storage/protocol.hpp"

namespace pando::actors {

/// Calls its argument with a peer, and again with another if that one is lost and there is one.
using PeerChoice = Callback<void(Callback<void(const ActorRef& peer)>)>;

/// Puts and removes documents through a peer, sending only the blocks that are wanted, and adds the
/// cost to `statistics`. It blocks, so it is for a client's thread or a query's.
std::vector<store::WriteResult> upload(const Caller& caller, PeerChoice through_a_peer,
                                       std::vector<store::Write> writes,
                                       store::Statistics& statistics);

}  // namespace pando::actors
