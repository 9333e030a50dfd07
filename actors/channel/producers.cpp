#include "actors/channel/producers.hpp"

namespace pando::actors {

std::shared_ptr<Pipe> Producers::start(Work work) {
  const std::lock_guard lock(mutex_);
  if (stopped_) {
    throw Stopped();
  }
  reap();
  if (producers_.size() >= limit_) {
    throw Busy(fmt::format("the peer is running {} {} already, which is its limit", limit_, what_));
  }
  // Listed only once its thread has started.
  std::list<Producer> started(1);
  Producer& producer = started.front();
  std::function<void()> body = [&producer, work = std::move(work),
                                trace = current_trace]() mutable {
    const TraceScope scope(trace);
    try {
      std::exchange(work, nullptr)(producer.pipe);
      producer.pipe->finish();
    } catch (const std::exception&) {
      producer.pipe->finish(Failure::current());
    }
    producer.done = true;
  };
  producer.thread.emplace(turns_ != nullptr ? turns_->enlist(std::move(body)) : std::move(body));
  producers_.splice(producers_.end(), started);
  return producer.pipe;
}

std::size_t Producers::running() {
  const std::lock_guard lock(mutex_);
  reap();
  return producers_.size();
}

void Producers::reap() {
  producers_.remove_if([](const Producer& producer) { return producer.done.load(); });
}

void Producers::cancel() {
  const std::lock_guard lock(mutex_);
  stopped_ = true;
  for (const Producer& producer : producers_) {
    producer.pipe->close();
  }
}

void Producers::stop() {
  cancel();
  std::list<Producer> last;
  const std::lock_guard lock(mutex_);
  last.swap(producers_);
}

}  // namespace pando::actors
