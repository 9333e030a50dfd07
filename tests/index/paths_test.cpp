#include <random>

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include "index/paths/result_cache.hpp"

namespace pando::paths {
namespace {

using namespace std::chrono_literals;

std::string random_path(std::mt19937_64& random) {
  std::string path;
  for (std::size_t left = 1 + random() % 7; left > 0; --left) {
    path += fmt::format("/n{}", random() % (1 + random() % 30));
  }
  return path;
}

}  // namespace

TEST_CASE("a pattern matches the ends of paths, and their starts if it is anchored") {
  const auto [pattern, path, expected] = GENERATE(table<const char*, const char*, bool>({
      {"a//c/*", "/a/b/c/d", true},
      {"a//c/*", "/r/a/c/d", true},
      {"a//c/*", "/a/b/c", false},
      {"a//c/*", "/a/c/@d", false},
      {"/a//c", "/r/a/c", false},
      {"//@*", "/a/@p:b", true},
      {"b", "/a/p:b", true},
      {"q:b", "/a/p:b", false},
      {"a/a/b", "/a/a/a/b", true},
  }));
  CAPTURE(pattern, path);
  CHECK(PathPattern(pattern).matches(path) == expected);
}

TEST_CASE("what is no pattern is refused") {
  const char* const text = GENERATE("", "/", "a/", "a///b", "a[b]", "@", "\xff");
  CHECK_THROWS_AS(PathPattern(text), std::invalid_argument);
}

TEST_CASE("a matching path has a suffix in the pattern's range, where its cache lies too") {
  const PathPattern pattern("a//c/p:d//@e");
  CHECK(pattern.range().contains(pattern.key()));
  CHECK(std::ranges::any_of(suffix_keys("/r/a/b/c/p:d/x/@e"),
                            [&](TrieKey key) { return pattern.range().contains(key); }));
}

TEST_CASE("from any peer, every key is routed to one partition, and loads are even") {
  std::mt19937_64 random(1);
  std::vector<PeerId> peers(GENERATE(1, 5, 200));
  std::ranges::generate(peers, [number = 0U]() mutable { return PeerId{number++}; });
  std::vector<Sample> samples;
  while (samples.size() < 20'000) {
    for (const TrieKey key : suffix_keys(random_path(random))) {
      samples.push_back({key, 1});
    }
  }
  const std::vector<Position> positions = lay_out_trie(peers, samples, 3, 1);
  const auto owner_of = [&](TrieKey key) {
    const Partition* at = &positions[random() % peers.size()].towards(key);
    for (unsigned hops = 0; !at->keys.contains(key) && hops < 64; ++hops) {
      at = &positions[static_cast<std::size_t>(at->replicas.back())].towards(key);
    }
    REQUIRE(
        (at->keys.contains(key) && at->replicas.size() == std::min<std::size_t>(3, peers.size())));
    return at->replicas.front();
  };
  std::map<PeerId, std::size_t> loads;
  for (const Sample& sample : samples) {
    ++loads[owner_of(sample.key)];
  }
  CHECK(loads.size() >= peers.size() / 4);
  for (const auto& [owner, load] : loads) {
    CHECK(load <= 5 * samples.size() / loads.size());
  }
  for (unsigned round = 0; round < 200; ++round) {
    const TrieKey unseen{random()};
    CHECK(owner_of(unseen) == owner_of(unseen));
  }
}

TEST_CASE("a cached result follows inserts and deletes") {
  std::mt19937_64 random(2);
  const PathPattern pattern("n0//n1");
  Shelf shelf;
  ResultCache cache(CachePolicy::everything);
  const std::uint64_t ticket = cache.look_up(pattern.text(), {}).ticket.value();
  Answer first = shelf.search(pattern, Subscriber{PeerId{}, ticket}, {});
  first.partitions = 2;
  cache.complete(pattern.text(), ticket, &first, {});
  std::vector<std::string> paths(60);
  std::ranges::generate(paths, [&] { return random_path(random) + "/n1"; });
  for (unsigned round = 0; round < 500; ++round) {
    const std::string& path = paths[random() % paths.size()];
    std::array<std::vector<Entry>, 2> lists;
    for (const TrieKey key : suffix_keys(path)) {
      lists.at(round % 2).push_back({key, path});
    }
    const PeerId holder{random() % 3};
    for (const auto& [subscriber, change] : shelf.apply(holder, lists[0], lists[1], Instant())) {
      REQUIRE(cache.update(subscriber.ticket, holder, change, {}));
    }
    REQUIRE(cache.look_up(pattern.text(), {}).holders == shelf.search(pattern, {}, {}).holders);
  }
  CHECK(!shelf.search(pattern, {}, {}).holders.empty());
}

TEST_CASE("a result is cached only while it saves more messages than its updates take") {
  ResultCache cache;
  const Answer answer{.partitions = 4};
  const std::uint64_t ticket = cache.look_up("p", {}).ticket.value();
  cache.complete("p", ticket, &answer, {});
  CHECK(cache.look_up("p", {}).holders);
  unsigned updates = 1;
  for (; cache.update(ticket, PeerId{}, 1, {}); ++updates) {
  }
  CHECK(updates == 5);  // one search and a half, which save three messages each
  const Answer restless{.partitions = 4, .updates = 100};
  cache.complete("p", {}, &restless, {});
  CHECK(!cache.look_up("p", {}).ticket);
  CHECK(cache.look_up("p", Instant(10min)).ticket);
}

}  // namespace pando::paths
