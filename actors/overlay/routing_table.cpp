#include "actors/overlay/routing_table.hpp"

#include <algorithm>

namespace pando::actors {
namespace {

/// A hop names a few peers, so that a lookup can pass a dead one.
constexpr std::size_t alternatives = 3;

}  // namespace

const Contact& RoutingTable::successor() const {
  return neighbours_.successors.empty() ? me_ : neighbours_.successors.front();
}

Hop RoutingTable::hop(Key key) const {
  const Key here = position(me_.id);
  if (key == here) {
    return {me_};
  }
  if (in_arc(key, here, position(successor().id))) {
    return {successor()};
  }

  std::map<std::uint64_t, const Contact*> by_distance;
  const auto offer = [&](const Contact& peer) {
    if (in_arc(position(peer.id), here, key)) {
      by_distance.emplace(distance(position(peer.id), key), &peer);
    }
  };
  std::ranges::for_each(neighbours_.successors, offer);
  for (const auto& [i, finger] : fingers_) {
    offer(finger);
  }
  Hop hop;
  for (const auto& [steps, peer] : by_distance) {
    if (hop.closer.size() < alternatives) {
      hop.closer.push_back(*peer);
    }
  }
  return hop;
}

void RoutingTable::set_finger(unsigned i, const Contact& peer) {
  fingers_[i] = peer;
}

void RoutingTable::consider(const Contact& peer) {
  if (peer.id == me_.id) {
    return;
  }
  auto& predecessor = neighbours_.predecessor;
  if (!predecessor || predecessor->id == peer.id ||
      between(position(peer.id), position(predecessor->id), position(me_.id))) {
    predecessor = peer;
  }
  add_successor(peer);
}

void RoutingTable::follow(const Contact& successor, const Neighbours& its) {
  const Key here = position(me_.id);
  const Key there = position(successor.id);
  // The successor knows better who lives beyond it.
  std::erase_if(neighbours_.successors,
                [&](const Contact& peer) { return between(position(peer.id), there, here); });
  for (const Contact& peer : its.successors) {
    if (between(position(peer.id), there, here)) {
      add_successor(peer);
    }
  }
  if (its.predecessor && between(position(its.predecessor->id), here, there)) {
    add_successor(*its.predecessor);
  }
}

void RoutingTable::forget(PeerId peer) {
  std::erase_if(neighbours_.successors, [&](const Contact& known) { return known.id == peer; });
  std::erase_if(fingers_, [&](const auto& finger) { return finger.second.id == peer; });
  if (neighbours_.predecessor && neighbours_.predecessor->id == peer) {
    neighbours_.predecessor.reset();
  }
}

void RoutingTable::add_successor(const Contact& peer) {
  const auto steps_to = [this](const Contact& other) {
    return distance(position(me_.id), position(other.id));
  };
  std::vector<Contact>& successors = neighbours_.successors;
  std::erase_if(successors, [&](const Contact& known) { return known.id == peer.id; });
  successors.insert(std::ranges::lower_bound(successors, steps_to(peer), {}, steps_to), peer);
  if (successors.size() > successor_count) {
    successors.pop_back();
  }
}

}  // namespace pando::actors
