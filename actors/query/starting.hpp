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

template <class Request>
Started start_stage(const PeerCheckout& checkout, PeerId host, Request request) {
  return start_stages(checkout, std::map<PeerId, Request>{{host, std::move(request)}}).at(host);
}

/// Passes a note on, or counts a summary. False for any other frame.
bool take_aside(PeerCheckout& checkout, const Frame& frame);

/// Passes a stage's frames on, until the sink has had enough. Throws Unreachable.
void read_stage(const PeerCheckout& checkout, const Started& stage,
                Callback<bool(const Frame&)> sink);

}  // namespace pando::actors
