#include "actors/messaging/workers.hpp"

#include <utility>

#include "actors/messaging/failure.hpp"

namespace pando::actors {

Workers::Workers(unsigned threads) : working_(threads) {
  for (unsigned i = 0; i < threads; ++i) {
    threads_.emplace_back([this] { work(); });
  }
}

void Workers::submit(std::function<void()> job) {
  std::unique_lock lock(mutex_);
  if (working_ == 0) {
    lock.unlock();
    job();
    return;
  }
  if (jobs_.size() >= queue_limit) {
    throw Busy("the peer is overloaded");
  }
  jobs_.push_back(std::move(job));
  wake_.notify_one();
}

void Workers::drain() {
  {
    const std::lock_guard lock(mutex_);
    draining_ = true;
  }
  wake_.notify_all();
  for (std::thread& thread : threads_) {
    thread.join();
  }
  threads_.clear();
}

void Workers::work() {
  std::unique_lock lock(mutex_);
  while (true) {
    wake_.wait(lock, [this] { return draining_ || !jobs_.empty(); });
    if (jobs_.empty()) {
      --working_;
      return;
    }
    auto job = std::move(jobs_.front());
    jobs_.pop_front();
    lock.unlock();
    std::exchange(job, nullptr)();
    lock.lock();
  }
}

}  // namespace pando::actors
