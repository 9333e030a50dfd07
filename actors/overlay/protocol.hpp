#pragma once

#include <optional>
#include <vector>

#include "actors/messaging/call.hpp"
#include "actors/overlay/roster.hpp"

/// How peers find each other. The roster says who the members are, and is kept on disk; the ring
/// links those that are in reach now, and is rebuilt at every start.
namespace pando::actors {

struct Hello {};

struct Greeting {
  PeerId id{};
  /// As in its Standing.
  Epoch settled{};
  Epoch placed{};
};

struct Gossip {
  Contact from;
  /// That of the sender's roster, which it sends only when it knows that the two differ.
  std::uint64_t digest = 0;
  std::optional<RosterRecord> roster;
};

struct News {
  std::optional<RosterRecord> roster;
};

using member_actor = caf::typed_actor<
    // Says who listens here: after restarts, another peer may than was expected.
    call<Greeting(Hello)>,
    // Merges the sender's roster, syncs the result to disk, and returns it if it differs.
    call<News(Gossip)>>;

struct FindOwner {
  Key key{};
};

/// One step of a lookup.
struct Hop {
  /// The first peer at or after the key, if that is known here.
  std::optional<Contact> owner;
  /// Otherwise whom to ask next, nearest to the key first.
  std::vector<Contact> closer;
};

struct Stabilize {
  Contact from;
};

struct Neighbours {
  std::optional<Contact> predecessor;
  std::vector<Contact> successors;
};

struct FindRoute {
  Key key{};
};

struct Route {
  Contact owner;
  /// How many other peers were asked.
  unsigned hops = 0;
};

/// A node of Chord.
using ring_actor = caf::typed_actor<
    // Answers from its own fingers; the asker takes the next step itself.
    call<Hop(FindOwner)>,
    // Takes the sender as its predecessor if that is nearer, and says whom it links to.
    call<Neighbours(Stabilize)>,
    // Takes all the steps of a lookup.
    call<Route(FindRoute)>>;

}  // namespace pando::actors
