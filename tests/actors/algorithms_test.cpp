#include <catch2/catch.hpp>

#include "actors/messaging/wire.hpp"
#include "actors/storage/block_cache.hpp"
#include "actors/storage/pins.hpp"
#include "actors/storage/quorum.hpp"
#include "index/store/name.hpp"

namespace pando::actors {
namespace {

/// Of peers that have one place each on the ring, at their ids.
std::shared_ptr<const Roster> roster_of(std::uint32_t replicas,
                                        std::initializer_list<std::uint64_t> ids) {
  RosterRecord roster{NetworkId{1}, replicas};
  for (const std::uint64_t id : ids) {
    roster = roster.with({PeerId{id}});
    roster.members.back().points = 1;
  }
  return std::make_shared<const Roster>(roster);
}

store::Hash hash_of(std::string_view text) {
  return store::Hash::of({text});
}

Register written(std::string name, std::uint64_t round) {
  return {std::move(name),
          {Epoch{1}, round},
          {store::VersionNumber{round}, hash_of(std::to_string(round))}};
}

TEST_CASE("a quorum needs a majority of every range") {
  const auto roster = roster_of(3, {1, 2, 3, 4, 5, 6});
  const auto met_without = [&](std::uint64_t first, std::uint64_t second) {
    std::map<PeerId, Vote> votes;
    for (const Member& member : roster->members) {
      votes[member.id];
    }
    votes.erase(PeerId{first});
    votes.erase(PeerId{second});
    return Quorum::of_all_ranges(roster).met(votes);
  };
  CHECK(met_without(1, 4));
  CHECK_FALSE(met_without(1, 3));
  CHECK_FALSE(met_without(6, 1));
}

TEST_CASE("a value is settled only when a majority of its holders have it") {
  Tally tally{roster_of(3, {1, 2, 3, 4}), Epoch{4}};
  const Holders holders = tally.roster->holders("/a");
  REQUIRE(holders == Holders{PeerId{1}, PeerId{2}, PeerId{3}});
  tally.votes[PeerId{1}].registers = {written("/a", 1)};
  tally.votes[PeerId{2}].registers = {written("/a", 2)};
  tally.votes[PeerId{4}].registers = {written("/a", 1)};
  CHECK_FALSE(tally.verdict("/a").settled);
  CHECK(tally.verdict("/a").value.accepted.round == 2);
  CHECK(tally.verdict("/a").hosts == Holders{PeerId{2}});

  tally.votes[PeerId{3}].registers = {written("/a", 1)};
  CHECK(tally.verdict("/a").settled);
  CHECK(tally.verdict("/a").value.accepted.round == 1);

  SECTION("a copy from another holder is no vote") {
    tally.votes[PeerId{3}].registers[0].hearsay = true;
  }
  SECTION("nor is that of a holder that has not been handed the range") {
    tally.votes[PeerId{3}].settled = Epoch{2};
  }
  CHECK_FALSE(tally.verdict("/a").settled);
}

TEST_CASE("a page ends where the shortest unfinished scan does") {
  Tally tally;
  tally.votes[PeerId{1}] = {{written("/a", 1), written("/c", 1)}, "/c"};
  tally.votes[PeerId{2}] = {{written("/a", 1), written("/b", 1), written("/d", 1)}, "/d"};
  tally.votes[PeerId{3}] = {{written("/a", 1)}};
  CHECK(tally.horizon() == "/c");
  CHECK(tally.names() == std::vector<std::string>{"/a", "/b", "/c"});
}

TEST_CASE("a change that is tried again takes effect once") {
  PendingChange mine({"/a", Content{hash_of("mine")}, store::VersionNumber{0}, {}, {}, WriteId{1}});
  Register current = mine.apply({"/a"}).value();
  const auto overwrite = [&](std::uint64_t id) {
    PendingChange other({"/a", Content{hash_of(std::to_string(id))}, {}, {}, {}, WriteId{id}});
    current = other.apply(current).value();
  };
  overwrite(2);
  CHECK_FALSE(mine.apply(current));
  CHECK(mine.result().version == store::VersionNumber{1});
  CHECK(mine.result().changed);

  for (std::uint64_t id = 3; id <= Register::remembered_writes + 1; ++id) {
    overwrite(id);
  }
  CHECK_FALSE(mine.apply(current));
  CHECK_THROWS_AS(mine.result(), Unreachable);
}

TEST_CASE("a query keeps the first version of each name that it saw") {
  const auto located = [](const char* name, std::uint64_t round) {
    return Located{name, written(name, round).version};
  };
  Pins pins;
  pins.pin(located("/a/x", 1));
  pins.pin({"/a/y"});
  pins.pin_listing("/a", {located("/a/x", 2), located("/a/y", 1), located("/a/z", 1)});
  const auto names = [&pins](const std::string& prefix) {
    std::vector<std::string> found;
    for (const std::vector all = pins.documents(prefix); const store::Binding& it : all) {
      found.push_back(it.name);
    }
    return found;
  };
  CHECK_FALSE(pins.is_listed(""));
  pins.pin_listing("", {located("/a-b", 1), located("/a/new", 1)});
  CHECK(names("") == std::vector<std::string>{"/a-b", "/a/x", "/a/z"});
  CHECK(names("/a") == std::vector<std::string>{"/a/x", "/a/z"});
  CHECK(pins.find("/a/x")->version.number == store::VersionNumber{1});
  CHECK_FALSE(pins.find("/other")->version.root);
  CHECK_FALSE(pins.find(store::value_name(hash_of("no listing shows it"))));
}

TEST_CASE("the block cache drops the least recently used") {
  BlockCache cache(2500);
  const auto block = std::make_shared<const std::string>(1000, 'x');
  cache.add(hash_of("a"), block);
  cache.add(hash_of("b"), block);
  CHECK(cache.find(hash_of("a")));
  cache.add(hash_of("c"), block);
  CHECK(cache.find(hash_of("a")));
  CHECK_FALSE(cache.find(hash_of("b")));
}

TEST_CASE("a message survives the wire, and a damaged one is refused or read, never more") {
  const Vote vote{{written("/a", 1), written("/b", 300)}, "/b", Ballot{Epoch{2}, 3, UINT64_MAX}};
  const std::string bytes = wire::encode(vote).bytes;
  CHECK(wire::decode<Vote>(bytes).outbid == vote.outbid);
  CHECK(wire::decode<Vote>(bytes).registers.at(1).version == vote.registers[1].version);

  for (std::size_t at = 0; at < bytes.size(); ++at) {
    CHECK_THROWS_AS(wire::decode<Vote>(bytes.substr(0, at)), store::Damaged);
    for (const char value : {'\x00', '\x9f', '\xc0', '\xc6', '\xdd', '\xdf'}) {
      std::string damaged = bytes;
      damaged[at] = value;
      try {
        const Vote read = wire::decode<Vote>(damaged);
        CHECK(read.registers.size() <= bytes.size());
      } catch (const store::Damaged&) {
        continue;
      }
    }
  }
}

TEST_CASE("addresses") {
  CHECK(Address::parse("[::1]:7") == Address{"::1", 7});
  CHECK(Address::parse("[::1]:7").text() == "[::1]:7");
  CHECK(Address::parse_list("a:1,:2") == std::vector<Address>{{"a", 1}, {"127.0.0.1", 2}});
  CHECK(Address::parse("127.1.2.3:0").loopback());
  CHECK_FALSE(Address::parse("127.example.org:0").loopback());
  for (const char* text : {"", "host", "host:", "host:65536", "host:-1", "http://host:80"}) {
    CHECK_THROWS_AS(Address::parse(text), std::invalid_argument);
  }
}

}  // namespace
}  // namespace pando::actors
