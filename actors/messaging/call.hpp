#pragma once

#include <caf/actor_control_block.hpp>
#include <caf/fwd.hpp>
#include <caf/replies_to.hpp>

#include "actors/messaging/trace.hpp"
#include "actors/security/credentials.hpp"

/// How a protocol is declared. These few CAF headers are light; the others are needed only where an
/// actor is spawned.
namespace pando::actors {

/// An actor, here or on another peer.
using ActorRef = caf::strong_actor_ptr;

/// A request as it travels.
template <class Request>
struct Letter {
  Request request;
  Trace trace;
  Pass pass;
};

namespace detail {

template <class Signature>
struct Call;

template <class Reply, class Request>
struct Call<Reply(Request)> {
  using type = typename caf::replies_to<Letter<Request>>::template with<Reply>;
};

template <class Request, class Reply>
Reply reply_of(
    const caf::typed_mpi<caf::detail::type_list<Letter<Request>>, caf::output_tuple<Reply>>&);

template <class Interface>
struct Calls;

template <class... Signatures>
struct Calls<caf::typed_actor<Signatures...>> : Signatures... {};

template <class... Interfaces>
struct Combined;

template <class Interface>
struct Combined<Interface> {
  using type = Interface;
};

template <class... First, class... Second, class... Rest>
struct Combined<caf::typed_actor<First...>, caf::typed_actor<Second...>, Rest...>
    : Combined<caf::typed_actor<First..., Second...>, Rest...> {};

}  // namespace detail

/// One message of an interface, with its reply: `call<Vote(Prepare)>`.
template <class Signature>
using call = typename detail::Call<Signature>::type;

/// What an interface replies to a request. It does not compile for one that it does not take.
template <class Interface, class Request>
using ReplyTo = decltype(detail::reply_of<Request>(detail::Calls<Interface>{}));

/// The interface of an actor that has all of these.
template <class... Interfaces>
using combined = typename detail::Combined<Interfaces...>::type;

}  // namespace pando::actors
