#pragma once

#include "actors/channel/pipe.hpp"
#include "actors/query/peer_checkout.hpp"
#include "actors/series/protocol.hpp"
#include "index/series/stored_track.hpp"

namespace pando::actors {

using StoredTracks = std::vector<std::shared_ptr<const series::StoredTrack>>;

/// `Source::derive` over peers. `whole` has all tasks, and no versions or topic yet. A task goes to
/// a peer that has cached its result, if `reuses`; else to one that has its segment; and to another
/// if that peer is lost.
void derive(PeerCheckout& checkout, RunSeries whole, const StoredTracks& tracks, bool reuses,
            BatchSink sink);

/// The holder's half.
void run_stage(const Site& site, const RunSeries& request, const std::shared_ptr<Pipe>& pipe);

}  // namespace pando::actors
