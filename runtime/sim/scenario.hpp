#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "actors/peer_options.hpp"
#include "actors/simulation/virtual_network.hpp"

/// A test of a network, as a TOML file gives it. docs/simulation.md describes each key.
namespace pando::sim {

using actors::Duration;

enum class Action : std::uint8_t {
  put,
  swap,
  update,
  remove,
  get,
  query,
  lookup,
  gc,
  search,
  view
};
inline constexpr std::array action_names{"put",   "swap",   "update", "remove", "get",
                                         "query", "lookup", "gc",     "search", "view"};

struct Workload {
  std::size_t clients = 1;
  /// The names that clients change.
  std::size_t names = 4;
  /// Those that are put at the start, and never change.
  std::size_t documents = 0;
  std::size_t document_bytes = 0;
  /// Whether some of the writes scatter their blocks.
  bool scatter = false;
  /// Between a client's operations, on average.
  Duration pause{100};
  /// How often each action is picked.
  std::array<std::uint64_t, action_names.size()> weights{};

  bool has(Action action) const { return weights.at(static_cast<std::size_t>(action)) > 0; }
};

struct Fault {
  enum class Kind : std::uint8_t { crash, freeze, partition, lose, join, leave };
  static constexpr std::array kind_names{"crash", "freeze", "partition", "lose", "join", "leave"};

  /// A time, or bounds between which one is drawn.
  using Span = std::array<Duration, 2>;

  Kind kind{};
  Span at{};
  Span lasts{};
  /// From the end of one to the start of the next; without it there is only one.
  std::optional<Span> every;
  /// For a partition, the most peers on its small side.
  std::size_t peers = 1;
};

/// The experiment of Skobeltsyn, Hauswirth and Aberer: searches and updates of the path index,
/// under each policy of its cache.
struct PathWorkload {
  std::size_t paths = 5000;
  std::size_t searches = 10'000;
  double zipf = 1.2;
  /// One run of each policy for each of these.
  std::vector<double> updates_a_search{2, 0.5};
};

/// Experiments 7 and 8 of ViP2P: publishing within communities, and looking views up.
struct ViewWorkload {
  /// Each has one view, and an equal share of the peers.
  std::size_t communities = 0;
  /// That each peer publishes.
  std::size_t documents = 1;
  std::size_t document_bytes = 1'000'000;
  /// Made of variants of one query, which is then planned under each strategy.
  std::size_t definitions = 0;
};

/// Queries of one series at random peers, without the cooperative cache and with it.
struct SeriesWorkload {
  std::size_t points = 200'000;
  std::size_t queries = 1000;
  /// They come at even intervals.
  std::size_t appends = 1;
  /// How many times the cache must cut the load of the busiest peer.
  double least_relief = 0;
};

/// What must hold besides the promises, which are always checked.
struct Bounds {
  std::optional<double> failed_share;
  std::optional<double> longest_seconds;
  std::optional<double> mean_lookup_hops;
  std::optional<double> fullest_peer;
  std::optional<double> moved_shares;
  std::optional<double> memory_growth;
};

struct Scenario {
  /// Throws, with the place and the key, if the file makes no sense.
  static Scenario read(const std::string& path);

  bool has(Fault::Kind kind) const;

  std::size_t peers = 3;
  actors::PeerOptions options;
  /// How long the peers are left alone before the workload, and how long that lasts.
  Duration warm_up{0};
  Duration length{10'000};
  actors::Weather weather;
  Workload workload;
  /// If there is one, it runs in place of the workload, with as many clients.
  std::optional<PathWorkload> path_workload;
  /// The same, but it brings its own clients.
  std::optional<ViewWorkload> view_workload;
  std::optional<SeriesWorkload> series_workload;
  std::vector<Fault> faults;
  Bounds bounds;
};

}  // namespace pando::sim
