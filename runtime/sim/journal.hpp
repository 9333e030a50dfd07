#pragma once

#include <atomic>
#include <mutex>

#include "actors/simulation/virtual_network.hpp"
#include "runtime/sim/history.hpp"
#include "runtime/sim/scenario.hpp"

namespace pando::sim {

struct Operation {
  /// The trace id of its messages.
  std::uint64_t id = 0;
  Action action{};
  Time start{};
  Time end{};
  /// Why it failed; empty if it did not.
  std::string failure;
  /// For a lookup, how many peers the asked one asked in turn.
  std::optional<std::uint32_t> route_hops;
  std::optional<actors::Usage> usage;
  bool used_view = false;
};

/// All that is known of one run.
struct Outcome {
  std::vector<Operation> operations;
  std::vector<Event> events;
  /// What was done to the peers, with the time.
  std::vector<std::pair<Time, std::string>> faults;
  /// Promises that were broken, and bounds that were passed.
  std::vector<std::string> violations;

  std::optional<actors::Usage> upkeep;
  std::size_t members = 0;
  /// The documents of the fullest peer, and those that were copied for repairs, in shares of one
  /// peer.
  double fullest_peer = 0;
  double moved_shares = 0;
  /// That of the largest peer, once a second.
  std::vector<std::uint64_t> memory;
};

/// Lets the threads of a run add to its outcome.
class Journal {
public:
  std::uint64_t new_id() { return ++ids_; }

  void write(const std::function<void(Outcome&)>& entry) {
    const std::lock_guard lock(mutex_);
    entry(outcome_);
  }
  void violation(std::string text) {
    write([&](Outcome& outcome) { outcome.violations.push_back(std::move(text)); });
  }
  /// Once the threads are done.
  Outcome& outcome() { return outcome_; }

private:
  std::atomic<std::uint64_t> ids_ = 0;
  std::mutex mutex_;
  Outcome outcome_;
};

}  // namespace pando::sim
