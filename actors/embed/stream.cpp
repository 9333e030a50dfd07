#include "actors/embed/stream.hpp"

#include <caf/actor_system.hpp>
#include <caf/typed_event_based_actor.hpp>

#include "actors/channel/inlet.hpp"
#include "actors/messaging/binding.hpp"
#include "index/views/order.hpp"

namespace pando::actors {
namespace {

class StreamActor final : public embed::stream_actor::base {
public:
  StreamActor(caf::actor_config& config, ActorRef session, Outlet outlet, bool has_events)
      : embed::stream_actor::base(config),
        self_(*this),
        session_(std::move(session)),
        outlet_(std::move(outlet)),
        has_events_(has_events) {}

  /// The outlet watches this actor, and so stops its work.
  void on_exit() override {
    self_.stop();
    inlet_.reset();
    session_.reset();
    outlet_ = {};
  }

private:
  behavior_type make_behavior() override {
    inlet_.emplace(self_.inbox(), outlet_, Inlet::Origin{"the peer"});
    inlet_->grant(self_);
    self_.watch(session_, [this] { quit(); });
    return {[this](embed::Pull) { return respond(this, [this] { return pull(); }); },
            [this](embed::Cancel) {
              quit();
              return embed::Done{};
            }};
  }

  Task<embed::Batch> pull() {
    if (std::exchange(is_pulling_, true)) {
      throw std::logic_error("a stream takes one Pull at a time");
    }
    embed::Batch batch;
    while (!failure_ && !batch.is_last && batch.text.empty() && batch.events.empty() &&
           batch.notes.empty()) {
      Delivery delivery = co_await inlet_.value().next(self_);
      for (const Frame& frame : delivery.frames) {
        take(frame, batch);
      }
      failure_ = std::move(delivery.failure);
      batch.is_last = delivery.last && !failure_;
    }
    is_pulling_ = false;
    const bool fails =
        failure_ && batch.text.empty() && batch.events.empty() && batch.notes.empty();
    if (fails || batch.is_last) {
      quit();
    }
    if (fails) {
      std::rethrow_exception(failure_->exception());
    }
    co_return batch;
  }

  void take(const Frame& frame, embed::Batch& batch) {
    unfinished_ += frame.bytes;
    if (frame.kind == Frame::Kind::part) {
      return;
    }
    std::string bytes = std::exchange(unfinished_, {});
    if (frame.kind == Frame::Kind::note) {
      batch.notes.push_back(std::move(bytes));
    } else if (frame.kind == Frame::Kind::data && has_events_) {
      auto event = store::codec::decode<views::Event>(bytes);
      batch.events.push_back({std::move(event.cursor), event.is_addition,
                              std::move(event.documents), std::move(event.item), event.is_error});
    } else if (frame.kind == Frame::Kind::data) {
      batch.text += bytes;
    }
  }

  Self self_;
  ActorRef session_;
  Outlet outlet_;
  bool has_events_;
  std::optional<Inlet> inlet_;
  std::string unfinished_;
  /// It comes after the frames that came with it.
  std::optional<Failure> failure_;
  bool is_pulling_ = false;
};

}  // namespace

embed::Stream spawn_stream(Self& session, const Outlet& outlet, bool has_events) {
  return {session.system().spawn<StreamActor>(session.handle(), outlet, has_events)};
}

}  // namespace pando::actors
