#pragma once

#include <functional>
#include <memory>
#include <set>
#include <vector>

#include "actors/client.hpp"
#include "actors/peer_options.hpp"
#include "actors/simulation/virtual_network.hpp"

namespace pando::actors {

/// Numbered peers that a test starts, uses and harms: simulated ones, or real processes. Its calls
/// are for the threads of `together`, and block.
class World {
public:
  virtual ~World() = default;

  /// Runs each on a thread of its own, waits for all, and throws what the first threw.
  virtual void together(std::vector<std::function<void()>> scripts) = 0;
  /// Since the world was made.
  virtual std::chrono::microseconds now() const = 0;
  virtual void sleep(Duration time) = 0;

  /// Starts the first peers, as one network.
  virtual void found(std::size_t count) = 0;
  /// Starts a peer again, or a new one that joins. Throws if it does not become ready.
  virtual void start(std::size_t peer, const std::vector<std::size_t>& seeds) = 0;
  virtual void crash(std::size_t peer) = 0;
  virtual void freeze(std::size_t peer, bool frozen) = 0;
  /// Cuts some peers off from the others, but not from clients. With none, it heals.
  virtual void partition(const std::set<std::size_t>& side) = 0;

  /// It may connect at once, and throw.
  virtual std::unique_ptr<Client> connect(const std::vector<std::size_t>& peers) = 0;

  /// What the messages with a trace id came to, where that can be known.
  virtual std::optional<Usage> usage(std::uint64_t /*trace*/) const { return std::nullopt; }
  /// What a simulated peer has sent, through all its restarts.
  virtual std::uint64_t bytes_sent(std::size_t /*peer*/) const { return 0; }
  /// The most private memory that any one peer has now, where that can be known.
  virtual std::optional<std::uint64_t> peer_memory() const { return std::nullopt; }
};

/// The real actors in one actor system, on virtual time. One seed gives one run. Their stores lie
/// in `folder`.
std::unique_ptr<World> make_simulated_world(const std::string& folder, std::uint64_t seed,
                                            const PeerOptions& options, Weather weather);

/// How long a peer may take to become ready.
inline constexpr Duration start_patience = 60s;

}  // namespace pando::actors
