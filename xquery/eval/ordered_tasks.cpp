#include "xquery/eval/ordered_tasks.hpp"

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>

#include "xquery/eval/query_thread.hpp"
#include "xquery/model/memory_budget.hpp"

namespace pando::eval {
namespace {

/// Threads take tasks in runs, so that many small tasks do not contend for the lock.
class OrderedTasks {
public:
  OrderedTasks(std::size_t count, unsigned threads, Task task)
      : task_(task),
        count_(count),
        run_length_(std::clamp<std::size_t>(count / threads / 32, 1, 256)),
        run_count_((count + run_length_ - 1) / run_length_),
        window_(std::size_t{4} * threads) {}

  OrderedTasks(const OrderedTasks&) = delete;
  OrderedTasks& operator=(const OrderedTasks&) = delete;
  ~OrderedTasks() {
    {
      const std::lock_guard lock(mutex_);
      stopped_ = true;
    }
    changed_.notify_all();
    helpers_.clear();
  }

  void start_helpers(unsigned threads, MemoryBudget& budget) {
    for (unsigned thread = 1; thread < threads && thread < run_count_; ++thread) {
      helpers_.emplace_back([this, thread, &budget] {
        const MemoryBudget::Scope scope(budget);
        std::unique_lock lock(mutex_);
        work_until(lock, thread, [this] { return stopped_ || claimed_ == run_count_; });
      });
    }
  }

  bool deliver(ItemSink sink) {
    while (delivered_ < run_count_) {
      std::unique_lock lock(mutex_);
      std::optional<Outcome>& next = window_[delivered_ % window_.size()];
      work_until(lock, 0, [&next] { return next.has_value(); });
      const Outcome outcome = *std::exchange(next, std::nullopt);
      ++delivered_;
      lock.unlock();
      changed_.notify_all();

      if (!std::ranges::all_of(outcome.results, sink)) {
        return false;
      }
      if (outcome.failure) {
        std::rethrow_exception(outcome.failure);
      }
    }
    return true;
  }

private:
  struct Outcome {
    Sequence results;
    std::exception_ptr failure;
  };

  template <class Done>
  void work_until(std::unique_lock<std::mutex>& lock, unsigned thread, Done done) {
    while (!done()) {
      if (claimed_ == run_count_ || claimed_ == delivered_ + window_.size()) {
        changed_.wait(lock);
        continue;
      }
      const std::size_t run = claimed_++;
      lock.unlock();
      Outcome outcome = perform(thread, run);
      lock.lock();
      window_[run % window_.size()] = std::move(outcome);
      changed_.notify_all();
    }
  }

  Outcome perform(unsigned thread, std::size_t run) const {
    Outcome outcome;
    try {
      const std::size_t end = std::min(count_, (run + 1) * run_length_);
      for (std::size_t index = run * run_length_; index < end && !stopped_; ++index) {
        task_(thread, index, outcome.results);
      }
    } catch (...) {
      outcome.failure = std::current_exception();
    }
    return outcome;
  }

  Task task_;
  std::size_t count_;
  std::size_t run_length_;
  std::size_t run_count_;

  std::mutex mutex_;
  std::condition_variable changed_;
  /// The outcomes of the runs from `delivered_` to `claimed_`, as a ring.
  std::vector<std::optional<Outcome>> window_;
  std::size_t claimed_ = 0;
  std::size_t delivered_ = 0;
  std::atomic<bool> stopped_{false};
  std::deque<QueryThread> helpers_;
};

}  // namespace

bool run_in_order(std::size_t count, unsigned threads, MemoryBudget& budget, Task task,
                  ItemSink sink) {
  OrderedTasks tasks(count, threads, task);
  tasks.start_helpers(threads, budget);
  return tasks.deliver(sink);
}

}  // namespace pando::eval
