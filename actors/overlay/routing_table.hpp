#pragma once

#include <map>

#include "actors/overlay/protocol.hpp"

namespace pando::actors {

/// What one Chord node knows of the ring (Stoica et al., as in XML Store, 8.1).
class RoutingTable {
public:
  /// The ring stays whole unless this many peers in a row fail at once.
  static constexpr std::size_t successor_count = 8;

  explicit RoutingTable(Contact me = {}) : me_(std::move(me)) {}

  const Contact& me() const { return me_; }
  const Neighbours& neighbours() const { return neighbours_; }
  /// The node itself, while it knows no other.
  const Contact& successor() const;

  Hop hop(Key key) const;

  /// Finger `i` is a peer at or a little after `finger_start(i)`.
  Key finger_start(unsigned i) const { return position(me_.id) + (std::uint64_t{1} << i); }
  const Contact* finger(unsigned i) const {
    return fingers_.contains(i) ? &fingers_.at(i) : nullptr;
  }
  void set_finger(unsigned i, const Contact& peer);

  /// Links to a live peer on either side where it is nearer than the present neighbour.
  void consider(const Contact& peer);
  /// Takes what the successor says of its own neighbours.
  void follow(const Contact& successor, const Neighbours& its);
  void forget(PeerId peer);

private:
  void add_successor(const Contact& peer);

  Contact me_;
  Neighbours neighbours_;
  std::map<unsigned, Contact> fingers_;
};

}  // namespace pando::actors
