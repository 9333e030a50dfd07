#include "actors/overlay/links.hpp"

namespace pando::actors {

Task<Links::Link> Links::dial(const Address& address) {
  const Promise<Link> link;
  const std::string key = address.text();
  if (const auto known = links_.find(key); known != links_.end()) {
    link.fulfil(known->second);
  } else if (waiters_[key].push_back(link); waiters_[key].size() == 1) {
    connect_for_waiters(address);
  }
  return link.task();
}

Task<> Links::connect_for_waiters(Address address) {
  std::optional<Link> link;
  std::exception_ptr failure;
  try {
    link = co_await connect(address);
  } catch (const std::exception&) {
    failure = std::current_exception();
  }
  const auto waiters = waiters_.extract(address.text());
  for (const Promise<Link>& waiter : waiters.mapped()) {
    link ? waiter.fulfil(*link) : waiter.fail(failure);
  }
}

Task<Links::Link> Links::connect(Address address) {
  const ActorRef actor = co_await dialer_(self_, address);
  const Hello hello;
  const Greeting greeting = co_await self_.ask<member_actor>(actor, hello, brief_timeout);
  self_.watch(actor, [this, actor] {
    std::erase_if(links_, [&](const auto& entry) { return entry.second.actor == actor; });
  });
  const Link link{actor, greeting.id};
  links_[address.text()] = link;
  co_return link;
}

Task<ActorRef> Links::reach(Contact peer) {
  if (is_own(peer.id)) {
    co_return self_.handle();
  }
  const Link link = co_await dial(peer.address);
  if (link.id != peer.id) {
    throw Unreachable("another peer listens at its address");
  }
  co_return link.actor;
}

std::shared_ptr<Inlet> Links::inlet(const Member& peer, Outlet outlet,
                                    std::shared_ptr<Traffic> traffic) {
  Inlet::Origin origin{peer.label(), peer.address, is_own(peer.id) ? nullptr : std::move(traffic)};
  return std::make_shared<Inlet>(self_.inbox(), std::move(outlet), std::move(origin));
}

void Links::set_suspect(PeerId id, bool suspect) {
  if (suspect) {
    suspects_.insert(id);
  } else if (suspects_.erase(id) > 0 && recovered_) {
    recovered_(id);
  }
}

std::optional<PeerId> Links::some_suspect() {
  if (suspects_.empty()) {
    return std::nullopt;
  }
  return *std::next(suspects_.begin(),
                    static_cast<std::ptrdiff_t>(self_.random() % suspects_.size()));
}

void Links::forget(PeerId id) {
  suspects_.erase(id);
  round_trips_.erase(id);
}

// A reply may wait for a disk or a queue, so a short time says more than a long one.
void Links::note_round_trip(PeerId id, std::chrono::nanoseconds time) {
  std::chrono::nanoseconds& estimate = round_trips_.try_emplace(id, time).first->second;
  estimate = std::min(time, estimate + estimate / 16);
}

std::tuple<bool, bool, std::int64_t> Links::remoteness(PeerId id) const {
  const auto timed = round_trips_.find(id);
  return {suspect(id) && !is_own(id), !is_own(id),
          timed == round_trips_.end() ? 0 : timed->second / 1ms};
}

}  // namespace pando::actors
