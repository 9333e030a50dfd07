#include <algorithm>
#include <cmath>
#include <random>
#include <set>

#include <catch2/catch.hpp>

#include "actors/overlay/roster.hpp"
#include "actors/overlay/routing_table.hpp"

namespace pando::actors {
namespace {

RosterRecord roster_of(std::uint32_t replicas, std::size_t size, std::mt19937_64& random) {
  RosterRecord roster{NetworkId{1}, replicas};
  while (roster.members.size() < size) {
    roster = roster.with({PeerId{random()}});
  }
  return roster;
}

bool has(const Holders& holders, PeerId peer) {
  return std::ranges::count(holders, peer) > 0;
}

TEST_CASE("arcs wrap around the ring") {
  CHECK(in_arc(Key{5}, Key{3}, Key{5}));
  CHECK_FALSE(in_arc(Key{3}, Key{3}, Key{5}));
  CHECK(in_arc(Key{0}, Key{UINT64_MAX}, Key{2}));
  CHECK_FALSE(in_arc(Key{4}, Key{5}, Key{3}));
  CHECK(in_arc(Key{3}, Key{3}, Key{3}));
  CHECK(between(Key{9}, Key{3}, Key{3}));
  CHECK_FALSE(between(Key{3}, Key{3}, Key{3}));
}

TEST_CASE("a lookup among 1,000 peers finds the successor in about half of log2 N hops") {
  std::mt19937_64 random(1);
  std::map<Key, RoutingTable> ring;
  while (ring.size() < 1000) {
    const PeerId id{random()};
    ring.emplace(position(id), RoutingTable({id}));
  }
  const auto successor = [&](Key key) {
    const auto found = ring.lower_bound(key);
    return (found == ring.end() ? ring.begin() : found)->second.me();
  };
  for (auto& [key, table] : ring) {
    for (unsigned i = 0; i < key_bits; ++i) {
      table.set_finger(i, successor(table.finger_start(i)));
    }
    table.consider(successor(key + 1));
  }

  constexpr unsigned lookups = 2000;
  unsigned hops = 0;
  for (unsigned i = 0; i < lookups; ++i) {
    const Key key{random()};
    Hop hop = ring.at(position(successor(Key{random()}).id)).hop(key);
    for (; !hop.owner; ++hops) {
      hop = ring.at(position(hop.closer.at(0).id)).hop(key);
    }
    REQUIRE(hop.owner->id == successor(key).id);
  }
  CHECK(static_cast<double>(hops) / lookups <= std::log2(1000) / 2 + 1);
}

TEST_CASE("a key has distinct holders, whose ranges are the keys that they hold") {
  const std::size_t size = GENERATE(1, 2, 3, 4, 9);
  std::mt19937_64 random(size);
  const Roster roster(roster_of(3, size, random));
  for (const Member& member : roster.members) {
    const std::vector<Arc> ranges = roster.ring().ranges_of(member.id, roster.epoch, 3);
    for (unsigned i = 0; i < 200; ++i) {
      const Key key{random()};
      const Holders holders = roster.holders(key);
      REQUIRE(std::set(holders.begin(), holders.end()).size() == std::min<std::size_t>(size, 3));
      REQUIRE(in_arcs(key, ranges) == has(holders, member.id));
    }
  }
}

TEST_CASE(
    "an epoch gives a key at most one new holder, who is uninformed until it is handed over") {
  std::mt19937_64 random(1);
  const RosterRecord before = roster_of(3, 8, random);
  const Roster after(GENERATE(true, false) ? before.with({PeerId{random()}})
                                           : before.without(before.members[2].id));
  for (unsigned i = 0; i < 200; ++i) {
    const Key key{random()};
    const Holders old = after.holders(key, before.epoch);
    REQUIRE(old == Roster(before).holders(key));
    unsigned newcomers = 0;
    for (const PeerId holder : after.holders(key)) {
      const bool is_new = !has(old, holder);
      newcomers += is_new ? 1 : 0;
      REQUIRE(in_arcs(key, after.gains(holder, after.epoch)) == is_new);
      REQUIRE(after.is_informed(holder, key, after.epoch, before.epoch) != is_new);
      REQUIRE(after.is_informed(holder, key, after.epoch, after.epoch));
    }
    REQUIRE(newcomers <= 1);
  }
}

TEST_CASE("rosters merge to the later members and the later addresses") {
  std::mt19937_64 random(1);
  RosterRecord moved = roster_of(3, 2, random);
  RosterRecord grown = moved.with({PeerId{UINT64_MAX}});
  moved.members[0].address.port = 7;
  moved.members[0].incarnation = 2;
  const RosterRecord before = grown;
  grown.merge(moved);
  moved.merge(before);
  CHECK(grown == moved);
  CHECK(grown.members.size() == 3);
  CHECK(grown.members[0].address.port == 7);
}

}  // namespace
}  // namespace pando::actors
