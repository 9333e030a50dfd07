#pragma once

#include "actors/query/peer_checkout.hpp"
#include "actors/query/protocol.hpp"
#include "actors/views/protocol.hpp"

namespace pando::actors {

struct Started {
  std::shared_ptr<Inlet> inlet;
  /// Why there is none.
  std::string refusal;
};

/// Has each of some peers spawn a stage, all at once.
template <class Request>
std::map<PeerId, Started> start_stages(const PeerCheckout& checkout,
                                       std::map<PeerId, Request> requests);

}  // namespace pando::actors
