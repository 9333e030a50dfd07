#pragma once

#include <mutex>
#include <random>

#include "actors/simulation/world.hpp"
#include "runtime/sim/journal.hpp"

namespace pando::sim {

/// Brings a scenario's faults upon the peers. A peer suffers one at a time, besides partitions.
class Nemesis {
public:
  Nemesis(actors::World& world, const Scenario& scenario, Journal& journal)
      : world_(world), journal_(journal), states_(scenario.peers) {}

  /// For one thread for each fault. What it begins before `end` it also ends.
  void inflict(const Fault& fault, std::uint64_t seed, Time end);
  /// Starts the peers that could not be started while the faults lasted.
  void restore();
  std::vector<std::size_t> running();

private:
  enum class State : std::uint8_t { running, afflicted, down, gone };
  using Random = std::mt19937_64;

  void strike(const Fault& fault, Random& random);
  void partition(const Fault& fault, Random& random, Duration length);
  void leave(std::size_t peer);
  /// Marks a running peer as afflicted, unless it is the last.
  std::optional<std::size_t> pick_victim(Random& random);
  void start(std::size_t peer);
  void set(std::size_t peer, State state);
  void note(std::string what);

  actors::World& world_;
  Journal& journal_;
  std::mutex mutex_;
  std::vector<State> states_;
};

}  // namespace pando::sim
