#pragma once

#include <coroutine>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "actors/messaging/trace.hpp"

/// Coroutines that wait inside an actor without blocking its thread. Nothing here is thread-safe: a
/// task is started, awaited and finished in one actor.
namespace pando::actors {

/// The reply that says no more than "it is done".
struct Done {};

template <class T>
class Task;

/// The writing end of a task. Copies share one outcome, and the first to give it wins.
template <class T = void>
class Promise {
public:
  using Value = std::conditional_t<std::is_void_v<T>, Done, T>;

  Task<T> task() const { return Task<T>(*this); }
  bool pending() const { return !state_->value && !state_->failure; }

  void fulfil(Value value = {}) const {
    if (pending()) {
      state_->value.emplace(std::move(value));
      resume();
    }
  }
  void fail(std::exception_ptr failure) const {
    if (pending()) {
      state_->failure = std::move(failure);
      resume();
    }
  }

private:
  friend class Task<T>;

  struct State {
    std::optional<Value> value;
    std::exception_ptr failure;
    std::function<void()> waiter;
  };

  void resume() const {
    if (const auto waiter = std::exchange(state_->waiter, nullptr)) {
      waiter();
    }
  }

  std::shared_ptr<State> state_ = std::make_shared<State>();
};

namespace detail {

template <class T>
struct Returns {
  void return_value(T result) { value.emplace(std::move(result)); }
  std::optional<T> value;
};

template <>
struct Returns<void> {
  void return_void() { value.emplace(); }
  std::optional<Done> value;
};

}  // namespace detail

/// The outcome of work that has begun. A coroutine starts when it is called, and goes on if its
/// task is dropped; so it takes its parameters by value, unless every caller awaits it at once.
///
/// g++ 12.2 destroys the members of a temporary aggregate or lambda twice if it is made within a
/// `co_await` expression (GCC bug 99576). Give it a name first.
template <class T = void>
class Task {
public:
  struct promise_type : detail::Returns<T> {
    /// Frees the frame, and with it the coroutine's locals, before the waiter goes on.
    struct Finish : std::suspend_always {
      void await_suspend(std::coroutine_handle<promise_type> frame) const noexcept {
        const Promise<T> outcome = frame.promise().outcome;
        outcome.state_->value = std::move(frame.promise().value);
        frame.destroy();
        outcome.resume();
      }
    };

    // Were this an aggregate, it would be initialized from the coroutine's arguments.
    promise_type() {}

    Task get_return_object() { return outcome.task(); }
    std::suspend_never initial_suspend() noexcept { return {}; }
    Finish final_suspend() noexcept { return {}; }
    void unhandled_exception() { outcome.state_->failure = std::current_exception(); }

    Promise<T> outcome;
  };

  static Task failed(std::exception_ptr failure) {
    const Promise<T> outcome;
    outcome.fail(std::move(failure));
    return outcome.task();
  }

  bool done() const { return !outcome_.pending(); }
  /// Once done: gives up the value, or throws the failure.
  T take() {
    if (outcome_.state_->failure) {
      std::rethrow_exception(outcome_.state_->failure);
    }
    if constexpr (!std::is_void_v<T>) {
      return std::move(*outcome_.state_->value);
    }
  }
  /// Calls `waiter` once done, in place of any earlier waiter.
  void then(std::function<void()> waiter) const {
    outcome_.state_->waiter = std::move(waiter);
    if (done()) {
      outcome_.resume();
    }
  }

  bool await_ready() const { return done(); }
  void await_suspend(std::coroutine_handle<> waiter) const {
    then([waiter, trace = current_trace] {
      const TraceScope scope(trace);
      waiter.resume();
    });
  }
  T await_resume() { return take(); }

private:
  friend class Promise<T>;

  explicit Task(Promise<T> outcome) : outcome_(std::move(outcome)) {}

  Promise<T> outcome_;
};

/// The values of tasks, once all are done; or the first of their failures.
template <class T>
Task<std::vector<T>> all_of(std::vector<Task<T>> tasks) {
  std::vector<T> values;
  std::exception_ptr failure;
  for (Task<T>& task : tasks) {
    try {
      values.push_back(co_await task);
    } catch (const std::exception&) {
      failure = failure ? failure : std::current_exception();
    }
  }
  if (failure) {
    std::rethrow_exception(failure);
  }
  co_return values;
}

/// A task that is done already.
template <class T>
Task<T> ready(T value) {
  co_return value;
}

inline Task<> ready() {
  co_return;
}

}  // namespace pando::actors
