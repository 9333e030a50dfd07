#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace pando::actors {

/// Threads for what would block an actor. Jobs start in the order given, so with one thread they
/// also end in that order. With none, as in a simulation, the caller runs each job itself.
class Workers {
public:
  static constexpr std::size_t queue_limit = 4096;

  explicit Workers(unsigned threads);
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers() { drain(); }

  /// The job must not throw. Throws Busy if the queue is full.
  void submit(std::function<void()> job);
  /// Finishes every job, and goes on without threads.
  void drain();

private:
  void work();

  std::mutex mutex_;
  std::condition_variable wake_;
  std::deque<std::function<void()>> jobs_;
  unsigned working_;
  bool draining_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace pando::actors
