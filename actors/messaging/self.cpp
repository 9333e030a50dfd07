#include "actors/messaging/self.hpp"

#include <algorithm>

#include <caf/actor_system.hpp>
#include <caf/actor_system_config.hpp>
#include <caf/scheduled_actor.hpp>

#include "actors/messaging/binding.hpp"
#include "actors/messaging/workers.hpp"

CAF_ALLOW_UNSAFE_MESSAGE_TYPE(pando::actors::Inbox::Job)

namespace pando::actors {
namespace {

/// How often deadlines are looked at. A timer for each request would outlive it by its whole
/// timeout.
constexpr Duration expiry_period = 250ms;
/// What the transport adds to each message.
constexpr std::size_t framing_bytes = 80;

constexpr caf::atom_value failure_category = caf::atom("pando");

/// A simulation sets `pando.seed`, and so repeats every choice.
std::mt19937_64 random_engine(caf::scheduled_actor& actor) {
  if (const auto seed = caf::get_if<std::int64_t>(&actor.system().config(), "pando.seed")) {
    std::seed_seq sequence{static_cast<std::uint64_t>(*seed), actor.id()};
    return std::mt19937_64(sequence);
  }
  std::random_device device;
  return std::mt19937_64(std::uint64_t{device()} << 32 | device());
}

}  // namespace

caf::error to_error(const Failure& failure) {
  return {1, failure_category, caf::make_message(wire::encode(failure).bytes)};
}

std::exception_ptr to_exception(const caf::error& error) {
  if (error.category() != failure_category || !error.context().match_elements<std::string>()) {
    const bool late = error == caf::sec::request_timeout;
    return std::make_exception_ptr(Disconnected(late ? "no answer in time" : "connection lost"));
  }
  try {
    return wire::decode<Failure>(error.context().get_as<std::string>(0)).exception();
  } catch (const store::Damaged&) {
    return std::current_exception();
  }
}

void Inbox::post(Job job, Duration delay) const {
  caf::message message =
      caf::make_message(Job([job = std::move(job), trace = current_trace](Self& self) {
        const TraceScope scope(trace);
        note_mailbox();
        job(self);
      }));
  auto letter = caf::make_mailbox_element(nullptr, caf::make_message_id(), {}, std::move(message));
  note_mailbox();
  if (delay == Duration::zero()) {
    actor_->enqueue(std::move(letter), nullptr);
  } else {
    caf::actor_clock& clock = actor_->home_system->clock();
    clock.schedule_message(clock.now() + delay, actor_, std::move(letter));
  }
}

Self::Self(caf::scheduled_actor& actor) : actor_(actor), random_(random_engine(actor)) {
  // Jobs are no part of any typed interface, since only this process can send them.
  actor.set_default_handler(
      [this](caf::scheduled_actor*, caf::message_view& view) -> caf::result<caf::message> {
        if (!view.content().match_elements<Inbox::Job>()) {
          return caf::sec::unexpected_message;
        }
        view.content().get_as<Inbox::Job>(0)(*this);
        return caf::message();
      });
  actor.set_down_handler([this](caf::down_msg& down) {
    const auto other = caf::actor_cast<ActorRef>(down.source);
    if (Medium* const medium = affiliation_.medium.get();
        medium && other && medium->is_remote(other)) {
      medium->carry(other, Medium::Way::back, {}, framing_bytes, [inbox = inbox(), other] {
        inbox.post([other](Self& self) { self.on_down(other); });
      });
    } else {
      on_down(other);
    }
  });
  // CAF would end the actor at a stray error.
  actor.set_error_handler([](caf::error&) {});
}

void Self::affiliate(Affiliation affiliation) {
  affiliation_ = std::move(affiliation);
  if (affiliation_.medium) {
    affiliation_.medium->attach(*this);
  }
}

ActorRef Self::handle() const {
  return actor_.ctrl();
}

caf::actor_system& Self::system() const {
  return actor_.system();
}

Instant Self::now() const {
  return actor_.clock().now();
}

Task<> Self::sleep(Duration time) {
  const Wait wait;
  inbox().post([alarm = wait.outcome](Self&) { alarm.fulfil(); }, time);
  co_await wait_for(wait);
}

Task<std::any> Self::ask_any(const ActorRef& to, std::any request, Duration timeout) {
  const RequestType& type = request_type(request.type());
  if (to && affiliation_.medium && affiliation_.medium->is_remote(to)) {
    return ask_through_medium(to, type, std::move(request), timeout);
  }
  const Trace trace{current_trace.id, current_trace.hops + (to == handle() ? 0 : 1)};
  return exchange(to, type.wrap(std::move(request), trace, affiliation_.pass), timeout,
                  type.expect);
}

// The request is made when it would arrive, and its reply is held back likewise.
Task<std::any> Self::ask_through_medium(const ActorRef& to, const RequestType& type,
                                        std::any request, Duration timeout) {
  const Wait wait{{}, to, 0, deadline_after(timeout)};
  const Trace trace{current_trace.id, current_trace.hops + 1};
  const std::size_t bytes = framing_bytes + type.request_bytes(request);
  const caf::message letter = type.wrap(std::move(request), trace, affiliation_.pass);

  const auto send_back = [this, to, &type, trace, outcome = wait.outcome](Task<std::any> reply) {
    std::size_t size = framing_bytes;
    Inbox::Job arrive;
    try {
      std::any value = reply.take();
      size += type.reply_bytes(value);
      arrive = [outcome, value = std::move(value)](Self&) { outcome.fulfil(value); };
    } catch (const std::exception&) {
      arrive = [outcome, failure = std::current_exception()](Self&) { outcome.fail(failure); };
    }
    if (!stopped_) {
      affiliation_.medium->carry(to, Medium::Way::back, trace, size,
                                 [inbox = inbox(), arrive] { inbox.post(arrive); });
    }
  };
  const Inbox::Job send = [to, &type, letter, send_back](Self& self) {
    const Task<std::any> reply = self.exchange(to, letter, while_alive, type.expect);
    reply.then([send_back, reply] { send_back(reply); });
  };
  if (!stopped_) {
    watch(to);
    affiliation_.medium->carry(to, Medium::Way::there, trace, bytes,
                               [inbox = inbox(), send] { inbox.post(send); });
  }
  return wait_for(wait);
}

Task<std::any> Self::exchange(ActorRef to, const caf::message& request, Duration timeout,
                              caf::behavior (*expect)(const Promise<std::any>&)) {
  Wait wait{{}, to};
  if (!to) {
    wait.outcome.fail(to_exception(caf::sec::request_receiver_down));
  } else if (!stopped_) {
    const caf::message_id id = actor_.new_request_id(caf::message_priority::normal);
    wait.reply_id = id.response_id().integer_value();
    actor_.add_multiplexed_response_handler(id.response_id(), expect(wait.outcome));
    wait.deadline = deadline_after(timeout);
    note_mailbox();
    to->enqueue(handle(), id, request, nullptr);
    // A request to a dead peer would wait out its timeout; a monitor fires at once.
    watch(to);
  }
  return wait_for(std::move(wait));
}

Task<std::any> Self::offload_any(Workers& workers, std::function<std::any()> work) {
  const Wait wait;
  if (!stopped_) {
    workers.submit([work = std::move(work), outcome = wait.outcome, inbox = inbox()] {
      try {
        inbox.post([outcome, value = work()](Self&) mutable { outcome.fulfil(std::move(value)); });
      } catch (const std::exception&) {
        inbox.post([outcome, failure = std::current_exception()](Self&) { outcome.fail(failure); });
      }
    });
  }
  co_return co_await wait_for(wait);
}

Task<std::any> Self::wait_for(Wait wait) {
  if (stopped_) {
    throw Stopped();
  }
  struct Listed {
    ~Listed() { waits.erase(at); }
    std::list<Wait>& waits;
    std::list<Wait>::iterator at;
  };
  const Listed listed{waits_, waits_.insert(waits_.end(), wait)};
  std::any outcome = co_await wait.outcome.task();
  note_mailbox();
  co_return outcome;
}

void Self::watch(const ActorRef& other, std::function<void()> gone) {
  if (other == handle() || stopped_) {
    return;
  }
  const auto [entry, added] = watched_.try_emplace(other);
  if (gone) {
    entry->second = std::move(gone);
  }
  if (added) {
    actor_.monitor(other);
  }
}

Instant Self::deadline_after(Duration timeout) {
  if (timeout == while_alive) {
    return Instant::max();
  }
  if (!std::exchange(expiring_, true)) {
    inbox().post([](Self& self) { self.expire(); }, expiry_period);
  }
  return now() + timeout;
}

void Self::expire() {
  expiring_ = false;
  const Instant time = now();
  for (Wait& wait : waits_) {
    if (wait.deadline <= time) {
      give_up(wait, caf::sec::request_timeout);
    } else if (wait.deadline != Instant::max()) {
      deadline_after({});
    }
  }
}

void Self::abandon(const ActorRef& other) {
  for (Wait& wait : waits_) {
    if (wait.target == other) {
      give_up(wait, caf::sec::request_receiver_down);
    }
  }
}

void Self::give_up(Wait& wait, caf::sec reason) {
  wait.deadline = Instant::max();
  if (wait.reply_id == 0) {
    inbox().post([outcome = wait.outcome, reason](Self&) { outcome.fail(to_exception(reason)); });
    return;
  }
  // A reply in the other's place also frees the handler that CAF keeps for it.
  handle()->enqueue(nullptr, caf::make_message_id(wait.reply_id),
                    caf::make_message(caf::error(reason)), nullptr);
}

void Self::lose(const std::function<bool(const ActorRef&)>& is_cut_off) {
  std::vector<ActorRef> lost;
  for (const auto& [other, gone] : watched_) {
    if (is_cut_off(other)) {
      lost.push_back(other);
    }
  }
  // By id, which unlike an address is the same in each run of a simulation.
  std::ranges::sort(lost, {}, [](const ActorRef& other) { return other->id(); });
  for (const ActorRef& other : lost) {
    actor_.demonitor(other->address());
    on_down(other);
  }
}

void Self::on_down(const ActorRef& other) {
  if (const auto entry = watched_.extract(other)) {
    abandon(other);
    if (entry.mapped()) {
      entry.mapped()();
    }
  }
}

void Self::quit() {
  actor_.quit();
}

void Self::stop() {
  if (!std::exchange(stopped_, true) && affiliation_.medium) {
    affiliation_.medium->detach(*this);
  }
  while (!waits_.empty()) {
    const Promise<std::any> outcome = waits_.front().outcome;
    outcome.fail(std::make_exception_ptr(Stopped()));
  }
  for (const auto& [other, gone] : std::exchange(watched_, {})) {
    actor_.demonitor(other->address());
  }
}

}  // namespace pando::actors
