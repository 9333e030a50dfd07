#include "actors/channel/inlet.hpp"

#include "actors/messaging/wire.hpp"
#include "xquery/model/memory_budget.hpp"

namespace pando::actors {

void Inlet::grant(Self& self, std::size_t credit) {
  while (pulls_.size() < pull_window) {
    pulls_.push_back(self.ask<outlet_actor>(outlet_.actor, Pull{credit}, while_alive));
  }
}

Task<Delivery> Inlet::next(Self& self, std::size_t credit) {
  grant(self, credit);
  Task<Delivery> oldest = pulls_.front();
  pulls_.pop_front();

  Delivery delivery;
  try {
    delivery = co_await oldest;
  } catch (const Unreachable& failure) {
    const std::string reason = fmt::format("{} is out of reach: {}", origin_.name, failure.what());
    co_return Delivery{{}, true, Failure{Failure::Kind::disconnected, reason}};
  }
  if (origin_.traffic) {
    origin_.traffic->count_exchange(origin_.address, wire::encoded_size(delivery));
  }
  if (delivery.last) {
    ended_ = true;
  }
  co_return delivery;
}

void Inlet::close() {
  if (!ended_.exchange(true)) {
    receiver_.post([outlet = outlet_.actor](Self& self) {
      self.abandon(outlet);
      self.ask<outlet_actor>(outlet, Close{}, while_alive);
    });
  }
}

std::optional<Frame> FrameReader::next() {
  Frame* part = next_part();
  if (!part) {
    return std::nullopt;
  }
  Frame frame = std::move(*part);
  while (frame.kind == Frame::Kind::part) {
    part = next_part();
    if (!part) {
      throw store::Damaged("a stream ends within a frame");
    }
    MemoryBudget::require(frame.bytes.size() + part->bytes.size());
    frame.kind = part->kind;
    frame.bytes += part->bytes;
  }
  return frame;
}

Frame* FrameReader::next_part() {
  while (position_ == delivery_.frames.size()) {
    if (delivery_.failure) {
      std::rethrow_exception(delivery_.failure->exception());
    }
    if (delivery_.last) {
      return nullptr;
    }
    delivery_ = caller_.wait([inlet = inlet_](Self& self) { return inlet->next(self); });
    position_ = 0;
  }
  return &delivery_.frames[position_++];
}

}  // namespace pando::actors
