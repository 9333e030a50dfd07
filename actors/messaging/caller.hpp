#pragma once

#include <functional>
#include <future>
#include <memory>

#include "actors/messaging/self.hpp"

namespace pando::actors {

/// Lets a thread that may block, such as a query's or a command's, wait for work in an actor.
class Caller {
public:
  /// `poll` is called now and then during a wait, and throws to end it.
  explicit Caller(
      Inbox inbox, std::function<void()> poll = [] {})
      : inbox_(std::move(inbox)), poll_(std::move(poll)) {}

  const Inbox& inbox() const { return inbox_; }

  /// Has the actor call `start`, and waits for the task that it gives. The task may outlast the
  /// wait, so `start` must own what it uses; it is kept until the task is done.
  template <class Start>
  auto wait(Start start) const {
    using Result = decltype(start(std::declval<Self&>()).take());
    auto result = std::make_shared<std::promise<Result>>();
    std::future<Result> future = result->get_future();
    const TraceScope scope(trace_);
    inbox_.post([start = std::move(start), result = std::move(result)](Self& self) {
      relay(self, start, result);
    });
    wait_until(
        [&future](Duration time) { return future.wait_for(time) == std::future_status::ready; });
    try {
      return future.get();
    } catch (const std::future_error&) {
      throw Stopped();
    }
  }

private:
  /// `is_ready` waits at most as long as it is told.
  void wait_until(const std::function<bool(Duration)>& is_ready) const;

  template <class Start, class Result>
  static Task<> relay(Self& self, Start start, std::shared_ptr<std::promise<Result>> result) {
    try {
      if constexpr (std::is_void_v<Result>) {
        co_await start(self);
        result->set_value();
      } else {
        result->set_value(co_await start(self));
      }
    } catch (const std::exception&) {
      result->set_exception(std::current_exception());
    }
  }

  Inbox inbox_;
  std::function<void()> poll_;
  /// That of the thread that made it, as others may use it for the same operation.
  Trace trace_ = current_trace;
};

}  // namespace pando::actors
