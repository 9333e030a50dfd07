#pragma once

#include "actors/messaging/task.hpp"
#include "actors/overlay/protocol.hpp"

namespace pando::actors {

/// Key-based routing among the peers that are in reach. It finds peers, and gives none a right to
/// answer: that is the roster's part.
class Overlay {
public:
  virtual ~Overlay() = default;

  /// Throws Unreachable if no route leads there.
  virtual Task<Route> lookup(Key key) = 0;
  /// Learns of a peer that has just been heard from.
  virtual void meet(const Contact& peer) = 0;
};

}  // namespace pando::actors
