#include "actors/answer.hpp"

#include "actors/channel/inlet.hpp"
#include "actors/messaging/wire.hpp"

namespace pando::actors {

Answer::Answer(const Inbox& receiver, const Outlet& outlet, std::function<void()> poll)
    : reader_(std::make_unique<FrameReader>(
          Caller(receiver, std::move(poll)),
          std::make_shared<Inlet>(receiver, outlet, Inlet::Origin{"the peer"}))) {}

Answer::Answer(Answer&&) noexcept = default;
Answer::~Answer() = default;

std::optional<Answer::Piece> Answer::next() {
  while (std::optional<Frame> frame = reader_->next()) {
    if (frame->kind != Frame::Kind::summary) {
      return Piece{std::move(frame->bytes), frame->kind == Frame::Kind::note};
    }
    statistics_ = wire::decode<store::Statistics>(frame->bytes);
  }
  return std::nullopt;
}

}  // namespace pando::actors
