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
};

struct Gossip {
  Contact from;
  /// None from a peer that is new.
  std::optional<Roster> roster;
};

using member_actor = caf::typed_actor<
    // Says who listens here: after restarts, another peer may than was expected.
    call<Greeting(Hello)>,
    // Merges the sender's roster, syncs the result to disk, and returns it.
    call<Roster(Gossip)>>;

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

/// A node of Chord.
using ring_actor = caf::typed_actor<
    // Answers from its own fingers; the asker takes the next step itself.
    call<Hop(FindOwner)>,
    // Takes the sender as its predecessor if that is nearer, and says whom it links to.
    call<Neighbours(Stabilize)>>;

}  // namespace pando::actors
