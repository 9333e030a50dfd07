#pragma once

#include "actors/active/protocol.hpp"
#include "actors/index/protocol.hpp"
#include "actors/overlay/protocol.hpp"
#include "actors/peer_options.hpp"
#include "actors/query/protocol.hpp"
#include "actors/repair/protocol.hpp"
#include "actors/series/protocol.hpp"
#include "actors/status.hpp"
#include "actors/storage/protocol.hpp"
#include "actors/upkeep/protocol.hpp"
#include "actors/views/protocol.hpp"

namespace pando::actors {

struct Start {
  PeerOptions options;
  /// Where other peers reach it.
  Address address;
};

struct Drain {
  std::chrono::milliseconds patience{};
};

struct Knock {};

struct Inspect {};

struct Survey {};

using operator_actor = caf::typed_actor<
    // Founds, joins or returns to a network, and replies once the peer holds what it must.
    call<Done(Start)>,
    // Refuses new clients, queries and puts, and replies once the running ones are over.
    call<Done(Drain)>,
    // Replies if it will serve a client.
    call<Done(Knock)>,
    // Describes this peer.
    call<PeerStatus(Inspect)>,
    // Inspects every member.
    call<NetworkStatus(Survey)>>;

/// The one actor that a peer publishes. spawn.cpp says which role each request needs.
using peer_actor =
    combined<operator_actor, member_actor, ring_actor, holder_actor, depot_actor, catalog_actor,
             publisher_actor, repair_actor, custodian_actor, upkeep_actor, list_actor, trie_actor,
             roll_actor, query_actor, directory_actor, view_actor, series_actor, active_actor>;

/// A client asks peers, and sends blocks through outlets of its own.
using client_actor = caf::typed_actor<
    // Ends it, and with it every stream that it receives or sends.
    call<Done(Close)>>;

}  // namespace pando::actors
