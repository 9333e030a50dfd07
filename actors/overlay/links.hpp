#pragma once

#include <functional>
#include <map>
#include <memory>
#include <set>

#include "actors/channel/inlet.hpp"
#include "actors/messaging/timeouts.hpp"
#include "actors/messaging/traffic.hpp"
#include "actors/messaging/wire.hpp"
#include "actors/overlay/protocol.hpp"

namespace pando::actors {

/// Gives the actor that listens at an address, or throws Unreachable. Every connection is made
/// through this one seam.
using Dialer = std::function<Task<ActorRef>(Self&, Address)>;

/// An actor's connections to peers, made on first use.
class Links {
public:
  struct Link {
    ActorRef actor;
    PeerId id{};
  };

  Links(Self& self, Dialer dialer) : self_(self), dialer_(std::move(dialer)) {}

  /// Has requests to this id come back to the actor itself.
  void own(PeerId id) { own_id_ = id; }
  bool is_own(PeerId id) const { return id == own_id_; }

  /// Connects to whichever peer listens there.
  Task<Link> dial(const Address& address);

  template <class Interface, class Request>
  Task<ReplyTo<Interface, Request>> ask(const Contact& peer, const Request& request,
                                        Duration timeout, std::shared_ptr<Traffic> traffic = {}) {
    return exchange<Interface, Request>(peer, request, timeout, std::move(traffic));
  }

  /// The same, with the member's name in the message if it is out of reach.
  template <class Interface, class Request>
  Task<ReplyTo<Interface, Request>> ask(const Member& peer, const Request& request,
                                        Duration timeout, std::shared_ptr<Traffic> traffic = {}) {
    return naming(peer, ask<Interface>(peer.contact(), request, timeout, std::move(traffic)));
  }

  /// Receives a stream that a member has opened.
  std::shared_ptr<Inlet> inlet(const Member& peer, Outlet outlet, std::shared_ptr<Traffic> traffic);

  /// A peer is suspect from a failure to answer until it is next heard. That decides only whether
  /// it is worth waiting for.
  bool suspect(PeerId id) const { return suspects_.contains(id); }
  void set_suspect(PeerId id, bool suspect);
  std::optional<PeerId> some_suspect();
  /// Calls `recovered` whenever a suspect is heard again.
  void on_recovery(std::function<void(PeerId)> recovered) { recovered_ = std::move(recovered); }
  /// For a peer that is no longer a member.
  void forget(PeerId id);

  /// Orders the peers that could do the same job: this one, then the others by their round trips in
  /// milliseconds, then the suspects. One that has not been timed yet comes early, to get timed.
  std::tuple<bool, bool, std::int64_t> remoteness(PeerId id) const;

private:
  template <class Interface, class Request>
  Task<ReplyTo<Interface, Request>> exchange(Contact peer, Request request, Duration timeout,
                                             std::shared_ptr<Traffic> traffic) {
    try {
      const ActorRef actor = co_await reach(peer);
      const Instant asked = self_.now();
      auto reply = co_await self_.ask<Interface>(actor, request, timeout);
      note_round_trip(peer.id, self_.now() - asked);
      set_suspect(peer.id, false);
      if (traffic && !is_own(peer.id)) {
        traffic->count_exchange(peer.address, wire::encoded_size(reply));
      }
      co_return reply;
    } catch (const Busy&) {
      throw;
    } catch (const Unreachable&) {
      set_suspect(peer.id, true);
      throw;
    }
  }

  template <class Reply>
  static Task<Reply> naming(Member peer, Task<Reply> reply) {
    try {
      co_return co_await reply;
    } catch (const Unreachable& failure) {
      throw Unreachable(fmt::format("{} is out of reach: {}", peer.label(), failure.what()));
    }
  }

  void note_round_trip(PeerId id, std::chrono::nanoseconds time);
  Task<ActorRef> reach(Contact peer);
  Task<Link> connect(Address address);
  Task<> connect_for_waiters(Address address);

  Self& self_;
  Dialer dialer_;
  std::optional<PeerId> own_id_;
  /// Both by the text of the address.
  std::map<std::string, Link> links_;
  std::map<std::string, std::vector<Promise<Link>>> waiters_;
  std::set<PeerId> suspects_;
  std::function<void(PeerId)> recovered_;
  std::map<PeerId, std::chrono::nanoseconds> round_trips_;
};

}  // namespace pando::actors
