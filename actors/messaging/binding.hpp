#pragma once

#include <any>
#include <atomic>
#include <typeindex>

#include <caf/behavior.hpp>
#include <caf/make_message.hpp>
#include <caf/response_promise.hpp>
#include <caf/typed_response_promise.hpp>

#include "actors/messaging/self.hpp"
#include "actors/messaging/wire.hpp"

/// Where messages and tasks meet CAF. It is slow to compile, so only files that define an actor or
/// a transport include it.
namespace pando::actors {

/// Called where a message is sent or taken. ThreadSanitizer cannot see into CAF's mailboxes, and
/// would take what passes through them for a race.
inline void note_mailbox() {
#ifdef __SANITIZE_THREAD__
  static std::atomic<unsigned> passages;
  passages.fetch_add(1, std::memory_order_acq_rel);
#endif
}

/// CAF sends any plain struct of this namespace in its wire form.
template <class Inspector, class Message>
requires std::is_aggregate_v<Message>
typename Inspector::result_type inspect([[maybe_unused]] Inspector& inspector, Message& message) {
  if constexpr (std::is_void_v<typename Inspector::result_type>) {
    return;
  } else if constexpr (Inspector::reads_state) {
    wire::Encoded encoded = wire::encode(message);
    return inspector(encoded.bytes, encoded.actors);
  } else {
    wire::Encoded encoded;
    if (caf::error error = inspector(encoded.bytes, encoded.actors)) {
      return error;
    }
    try {
      message = wire::decode<Message>(encoded.bytes, std::move(encoded.actors));
      note_mailbox();
    } catch (const store::Damaged&) {
      return caf::sec::malformed_basp_message;
    }
    return caf::none;
  }
}

caf::error to_error(const Failure& failure);
/// What `to_error` was given; for CAF's own errors, Unreachable.
std::exception_ptr to_exception(const caf::error& error);

/// How one type of request becomes a message, and how its reply is taken.
struct RequestType {
  caf::message (*wrap)(std::any request, Trace trace, const Pass& pass);
  caf::behavior (*expect)(const Promise<std::any>& reply);
  /// What they would take on the wire.
  std::size_t (*request_bytes)(const std::any& request);
  std::size_t (*reply_bytes)(const std::any& reply);
};

/// Defined with the list of all protocols.
const RequestType& request_type(std::type_index type);

/// Answers the current request of an actor with the outcome of the task that `start` gives, or with
/// what it throws.
template <class Actor, class Start>
auto respond(Actor* actor, Start start) {
  note_mailbox();
  auto task = [&start] {
    try {
      return start();
    } catch (const std::exception&) {
      return decltype(start())::failed(std::current_exception());
    }
  }();
  using T = decltype(task.take());
  using Reply = typename Promise<T>::Value;
  auto promise = actor->template make_response_promise<Reply>();
  task.then([promise, task]() mutable {
    note_mailbox();
    try {
      if constexpr (std::is_void_v<T>) {
        task.take();
        promise.deliver(Done{});
      } else {
        promise.deliver(task.take());
      }
    } catch (const std::exception&) {
      promise.deliver(to_error(Failure::current()));
    }
  });
  return promise;
}

}  // namespace pando::actors
