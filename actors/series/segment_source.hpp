#pragma once

#include "actors/query/peer_checkout.hpp"

namespace pando::actors {

/// The blocks of a series, for a thread at a peer. One that is not here comes from a random one of
/// the peers that hold or cache it, and is then cached and announced. If that fails it comes from
/// `holders`.
std::shared_ptr<store::BlockSource> segment_source(std::shared_ptr<PeerCheckout> checkout,
                                                   store::Binding series,
                                                   std::shared_ptr<store::BlockSource> holders);

}  // namespace pando::actors
