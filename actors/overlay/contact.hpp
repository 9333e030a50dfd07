#pragma once

#include "actors/messaging/address.hpp"
#include "actors/overlay/key.hpp"

namespace pando::actors {

/// A peer, and where it was last known to listen. Peers pass on these and never handles, since a
/// handle that a peer passes on is routed through that peer, and dies with it.
struct Contact {
  PeerId id{};
  Address address;

  bool operator==(const Contact&) const = default;
};

}  // namespace pando::actors
