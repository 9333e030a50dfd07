#pragma once

#include "actors/overlay/links.hpp"
#include "actors/overlay/overlay.hpp"
#include "actors/overlay/routing_table.hpp"

namespace pando::actors {

/// One node of a Chord ring, with iterative lookups and periodic stabilization.
class Chord final : public Overlay {
public:
  static constexpr Duration period = 1s;

  Chord(Self& self, Links& links) : self_(self), links_(links) {}

  /// Takes a place on the ring, and keeps its links true from then on.
  void start(const Contact& me);

  Task<Route> lookup(Key key) override;
  void meet(const Contact& peer) override { table_.consider(peer); }

  const Neighbours& neighbours() const { return table_.neighbours(); }
  Task<Hop> on(FindOwner request) const;
  Task<Neighbours> on(Stabilize request);
  Task<Route> on(FindRoute request) { return lookup(request.key); }

private:
  Task<> maintain();
  Task<> stabilize();
  Task<> check_predecessor();
  Task<> fix_finger();
  /// Of two peers that would do for a finger, the one that answers sooner.
  Task<Contact> nearer(Contact known, Contact found);
  /// Asks the first of these peers that answers, and forgets those that do not.
  Task<std::optional<Hop>> ask_first(std::vector<Contact> peers, Key key);

  Self& self_;
  Links& links_;
  RoutingTable table_;
  unsigned next_finger_ = key_bits - 1;
};

}  // namespace pando::actors
