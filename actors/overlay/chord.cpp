#include "actors/overlay/chord.hpp"

namespace pando::actors {

void Chord::start(const Contact& me) {
  table_ = RoutingTable(me);
  maintain();
}

Task<Hop> Chord::on(FindOwner request) const {
  co_return table_.hop(request.key);
}

Task<Neighbours> Chord::on(Stabilize request) {
  table_.consider(request.from);
  co_return table_.neighbours();
}

Task<Route> Chord::lookup(Key key) {
  std::optional<Hop> hop = table_.hop(key);
  // Each hop comes closer, so even without fingers none visits a member twice.
  for (unsigned hops = 0; hop && hops <= Roster::member_limit; ++hops) {
    if (hop->owner) {
      co_return Route{*hop->owner, hops};
    }
    hop = co_await ask_first(hop->closer, key);
  }
  throw Unreachable("the ring has no route to the key");
}

Task<std::optional<Hop>> Chord::ask_first(std::vector<Contact> peers, Key key) {
  const FindOwner request{key};
  for (const Contact& peer : peers) {
    try {
      co_return co_await links_.ask<ring_actor>(peer, request, brief_timeout);
    } catch (const Unreachable&) {
      table_.forget(peer.id);
    }
  }
  co_return std::nullopt;
}

Task<> Chord::maintain() {
  while (true) {
    co_await self_.sleep(period);
    co_await stabilize();
    co_await check_predecessor();
    co_await fix_finger();
  }
}

Task<> Chord::stabilize() {
  const Stabilize request{table_.me()};
  while (table_.successor().id != table_.me().id) {
    const Contact successor = table_.successor();
    try {
      const Neighbours its = co_await links_.ask<ring_actor>(successor, request, brief_timeout);
      table_.follow(successor, its);
      co_return;
    } catch (const Unreachable&) {
      table_.forget(successor.id);
    }
  }
}

Task<> Chord::check_predecessor() {
  if (table_.neighbours().predecessor) {
    const std::vector<Contact> predecessor{*table_.neighbours().predecessor};
    co_await ask_first(predecessor, position(table_.me().id));
  }
}

Task<Contact> Chord::nearer(Contact known, Contact found) {
  const Hello hello;
  co_await links_.ask<member_actor>(found, hello, brief_timeout);
  co_return links_.remoteness(known.id) < links_.remoteness(found.id) ? known : found;
}

Task<> Chord::fix_finger() {
  // From the farthest finger inwards, until the rest would all be the successor.
  const unsigned finger = next_finger_;
  try {
    // Any peer a little after the finger's start will do, which leaves a choice of near ones.
    const std::uint64_t leeway = (std::uint64_t{1} << finger) / 4 + 1;
    const Key start = table_.finger_start(finger);
    const Route route = co_await lookup(start + self_.random() % leeway);
    Contact chosen = route.owner;
    if (const Contact* known = table_.finger(finger);
        known != nullptr && known->id != chosen.id &&
        distance(start, position(known->id)) < leeway) {
      chosen = co_await nearer(*known, chosen);
    }
    table_.set_finger(finger, chosen);
    const bool last = finger == 0 || route.owner.id == table_.successor().id;
    next_finger_ = last ? key_bits - 1 : finger - 1;
  } catch (const Unreachable&) {
    // The failed peers are forgotten, so the next period takes another route.
  }
}

}  // namespace pando::actors
