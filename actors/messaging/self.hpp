#pragma once

#include <any>
#include <chrono>
#include <functional>
#include <list>
#include <map>
#include <memory>
#include <random>

#include <caf/sec.hpp>

#include "actors/messaging/call.hpp"
#include "actors/messaging/failure.hpp"
#include "actors/messaging/medium.hpp"
#include "actors/messaging/task.hpp"

namespace pando::actors {

using namespace std::chrono_literals;
using Duration = std::chrono::milliseconds;
using Instant = std::chrono::steady_clock::time_point;

/// For a reply that may rightly take any time. The wait still ends if the other actor or its peer
/// does, or falls silent.
inline constexpr Duration while_alive = Duration::max();

class Workers;
struct RequestType;

/// What all actors of one peer or client have in common.
struct Affiliation {
  Pass pass;
  std::shared_ptr<Medium> medium;
  /// Expires once all of them have ended. May be null.
  std::shared_ptr<void> presence;
};

/// The way into an actor from any thread of its process.
class Inbox {
public:
  using Job = std::function<void(Self&)>;

  Inbox() = default;
  explicit Inbox(ActorRef actor) : actor_(std::move(actor)) {}

  /// Runs a job in the actor, unless that has quit.
  void post(Job job, Duration delay = {}) const;

private:
  ActorRef actor_;
};

/// The actor that a coroutine runs in. Time, randomness and other actors come only through here,
/// and so from the actor system, which a simulation may supply.
class Self {
public:
  explicit Self(caf::scheduled_actor& actor);
  Self(const Self&) = delete;
  Self& operator=(const Self&) = delete;

  /// Before its first request.
  void affiliate(Affiliation affiliation);
  const Affiliation& affiliation() const { return affiliation_; }

  ActorRef handle() const;
  Inbox inbox() const { return Inbox(handle()); }
  caf::actor_system& system() const;
  Instant now() const;
  std::uint64_t random() { return random_(); }

  Task<> sleep(Duration time);

  /// Throws what the other actor threw; or Unreachable, as soon as it is gone or the time is up.
  template <class Interface, class Request>
  Task<ReplyTo<Interface, Request>> ask(const ActorRef& to, const Request& request,
                                        Duration timeout) {
    return typed<ReplyTo<Interface, Request>>(ask_any(to, std::any(request), timeout));
  }
  /// For CAF's own actors: sends any message, whose reply `expect` passes to the promise.
  Task<std::any> exchange(ActorRef to, const caf::message& request, Duration timeout,
                          caf::behavior (*expect)(const Promise<std::any>&));

  /// Runs blocking work on another thread. It may refer to the locals of a caller that awaits it,
  /// since an actor is not made to quit until its workers are drained.
  template <class Work>
  Task<std::invoke_result_t<Work>> offload(Workers& workers, Work work) {
    using Result = std::invoke_result_t<Work>;
    static_assert(std::is_trivially_destructible_v<Work>, "capture by reference: see Task");
    return typed<Result>(offload_any(workers, [work]() -> std::any {
      if constexpr (std::is_void_v<Result>) {
        work();
        return {};
      } else {
        return work();
      }
    }));
  }

  /// Calls `gone` when another actor ends or is cut off.
  void watch(const ActorRef& other, std::function<void()> gone = {});
  /// Fails every request to an actor that is still unanswered.
  void abandon(const ActorRef& other);

  /// Treats the actors that it watches as gone, if they are cut off.
  void lose(const std::function<bool(const ActorRef&)>& is_cut_off);

  void quit();
  /// Unwinds every coroutine with Stopped. An actor calls it as it ends, while its state is whole.
  void stop();

private:
  struct Wait {
    Promise<std::any> outcome;
    /// For a request: who is to answer it, and CAF's number for the answer.
    ActorRef target;
    std::uint64_t reply_id = 0;
    Instant deadline = Instant::max();
  };

  template <class T>
  static Task<T> typed(Task<std::any> task) {
    std::any value = co_await task;
    if constexpr (!std::is_void_v<T>) {
      co_return std::any_cast<T>(std::move(value));
    }
  }

  Task<std::any> ask_any(const ActorRef& to, std::any request, Duration timeout);
  Task<std::any> ask_through_medium(const ActorRef& to, const RequestType& type, std::any request,
                                    Duration timeout);
  Task<std::any> offload_any(Workers& workers, std::function<std::any()> work);
  Task<std::any> wait_for(Wait wait);
  void on_down(const ActorRef& other);
  Instant deadline_after(Duration timeout);
  void expire();
  void give_up(Wait& wait, caf::sec reason);

  caf::scheduled_actor& actor_;
  Affiliation affiliation_;
  std::mt19937_64 random_;
  std::list<Wait> waits_;
  std::map<ActorRef, std::function<void()>> watched_;
  bool expiring_ = false;
  bool stopped_ = false;
};

}  // namespace pando::actors
