#pragma once

#include <functional>
#include <list>
#include <mutex>

#include "actors/channel/pipe.hpp"
#include "actors/messaging/turns.hpp"
#include "xquery/eval/query_thread.hpp"

namespace pando::actors {

/// A bounded number of threads, each of which fills one pipe. Any thread may use it.
class Producers {
public:
  using Work = std::function<void(const std::shared_ptr<Pipe>&)>;

  /// `what` is their work in the plural, for messages. In a simulation the threads take `turns`.
  Producers(std::size_t limit, std::string what, Turns* turns)
      : limit_(limit), what_(std::move(what)), turns_(turns) {}
  ~Producers() { stop(); }

  /// The pipe ends with the work, and carries what that throws. Throws Busy past the limit.
  std::shared_ptr<Pipe> start(Work work);
  std::size_t running();
  /// Closes every pipe, and starts no more.
  void cancel();
  /// The same, and waits for the threads.
  void stop();

private:
  struct Producer {
    std::shared_ptr<Pipe> pipe = std::make_shared<Pipe>();
    std::atomic<bool> done = false;
    std::optional<QueryThread> thread;
  };

  void reap();

  std::size_t limit_;
  std::string what_;
  Turns* turns_;
  std::mutex mutex_;
  std::list<Producer> producers_;
  bool stopped_ = false;
};

}  // namespace pando::actors
