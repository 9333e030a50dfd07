#include "actors/messaging/self.hpp"

#include <caf/actor_system.hpp>
#include <caf/actor_system_config.hpp>
#include <caf/scheduled_actor.hpp>

#include "actors/messaging/binding.hpp"
#include "actors/messaging/workers.hpp"

CAF_ALLOW_UNSAFE_MESSAGE_TYPE(pando::actors::Inbox::Job)

namespace pando::actors {
namespace {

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
    return std::make_exception_ptr(Unreachable(late ? "no answer in time" : "connection lost"));
  }
  try {
    return wire::decode<Failure>(error.context().get_as<std::string>(0)).exception();
  } catch (const store::Damaged&) {
    return std::current_exception();
  }
}

void Inbox::post(Job job, Duration delay) const {
  caf::message message = caf::make_message(std::move(job));
  auto letter = caf::make_mailbox_element(nullptr, caf::make_message_id(), {}, std::move(message));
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
  actor.set_down_handler(
      [this](caf::down_msg& down) { on_down(caf::actor_cast<ActorRef>(down.source)); });
  // CAF would end the actor at a stray error.
  actor.set_error_handler([](caf::error&) {});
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
  return exchange(to, type.wrap(std::move(request)), timeout, type.expect);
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
    if (timeout != while_alive) {
      actor_.request_response_timeout(caf::duration(timeout), id);
    }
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
  co_return co_await wait.outcome.task();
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

void Self::abandon(const ActorRef& other) {
  // A reply in the other's place also frees the handler that CAF keeps for it.
  for (const Wait& wait : waits_) {
    if (wait.target == other) {
      const caf::error lost = caf::sec::request_receiver_down;
      handle()->enqueue(nullptr, caf::make_message_id(wait.reply_id), caf::make_message(lost),
                        nullptr);
    }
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
  stopped_ = true;
  while (!waits_.empty()) {
    const Promise<std::any> outcome = waits_.front().outcome;
    outcome.fail(std::make_exception_ptr(Stopped()));
  }
  for (const auto& [other, gone] : std::exchange(watched_, {})) {
    actor_.demonitor(other->address());
  }
}

}  // namespace pando::actors
