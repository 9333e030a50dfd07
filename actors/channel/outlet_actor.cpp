#include <deque>

#include <caf/actor_system.hpp>
#include <caf/stateful_actor.hpp>
#include <caf/typed_event_based_actor.hpp>

#include "actors/channel/feed.hpp"
#include "actors/messaging/binding.hpp"

namespace pando::actors {
namespace {

/// Answers pulls from a feed, one at a time and in order.
class Sender {
public:
  explicit Sender(caf::scheduled_actor* actor) : self_(*actor) {}
  ~Sender() {
    close();
    self_.stop();
  }

  void start(const ActorRef& owner, const Affiliation& affiliation, std::shared_ptr<Feed> feed) {
    self_.affiliate(affiliation);
    feed_ = std::move(feed);
    self_.watch(owner, [this] { close(); });
    self_.inbox().post([this](Self&) { close_if_forgotten(); }, first_pull_timeout);
  }

  Task<Delivery> pull(const ActorRef& receiver, std::size_t credit) {
    pulled_ = true;
    self_.watch(receiver, [this] { close(); });
    Promise<Delivery> reply;
    if (pulls_.size() == pull_window) {
      reply.fail(std::make_exception_ptr(Busy("more was pulled than the window allows")));
    } else {
      pulls_.push_back({std::min(credit, pull_credit), reply});
      serve();
    }
    return reply.task();
  }

  void close() {
    if (feed_ && !std::exchange(closed_, true)) {
      feed_->close();
      serve();
    }
  }

private:
  struct Waiting {
    std::size_t credit;
    Promise<Delivery> reply;
  };

  void close_if_forgotten() {
    if (!pulled_) {
      close();
    }
  }

  /// The actor quits only from here, and so never while the feed is at work.
  Task<> serve() {
    if (std::exchange(serving_, true)) {
      co_return;
    }
    while (!pulls_.empty() && !closed_) {
      Delivery delivery = co_await next(pulls_.front().credit);
      const Promise<Delivery> reply = pulls_.front().reply;
      pulls_.pop_front();
      if (delivery.last) {
        close();
      }
      reply.fulfil(std::move(delivery));
    }
    serving_ = false;
    if (closed_) {
      for (const Waiting& pull : std::exchange(pulls_, {})) {
        pull.reply.fail(std::make_exception_ptr(Unreachable("the stream was closed")));
      }
      self_.quit();
    }
  }

  Task<Delivery> next(std::size_t credit) {
    try {
      co_return co_await feed_->next(self_, credit);
    } catch (const std::exception&) {
      co_return Delivery{{}, true, Failure::current()};
    }
  }

  Self self_;
  std::shared_ptr<Feed> feed_;
  std::deque<Waiting> pulls_;
  bool pulled_ = false;
  bool serving_ = false;
  bool closed_ = false;
};

outlet_actor::behavior_type outlet(outlet_actor::stateful_pointer<Sender> self,
                                   const ActorRef& owner, const Affiliation& affiliation,
                                   const std::shared_ptr<Feed>& feed) {
  self->state.start(owner, affiliation, feed);
  return {
      [self](const Letter<Pull>& pull) {
        const TraceScope scope(pull.trace);
        return respond(
            self, [&] { return self->state.pull(self->current_sender(), pull.request.credit); });
      },
      [self](const Letter<Close>&) {
        self->state.close();
        return Done{};
      },
  };
}

}  // namespace

Outlet open_outlet(Self& owner, std::shared_ptr<Feed> feed) {
  return {caf::actor_cast<ActorRef>(
      owner.system().spawn(outlet, owner.handle(), owner.affiliation(), std::move(feed)))};
}

}  // namespace pando::actors
