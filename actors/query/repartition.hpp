#pragma once

#include "actors/channel/pipe.hpp"
#include "actors/query/peer_checkout.hpp"
#include "actors/query/protocol.hpp"

/// A join of two large sides. Each part runs at one of the peers that hold their documents, and
/// takes the rows with its keys straight from the holders.
namespace pando::actors {

/// The coordinator's half, as Source::repartition.
bool repartition(PeerCheckout& checkout, const Circumstances& circumstances,
                 const JoinRequest& request, BatchSink sink);

/// Joins one part, until the pipe has it all or is closed.
void run_stage(const Site& site, const RunJoin& request, const std::shared_ptr<Pipe>& pipe);

}  // namespace pando::actors
