#include "actors/channel/pipe.hpp"

#include "actors/messaging/turns.hpp"

namespace pando::actors {
namespace {

/// Empty frames take room too.
std::size_t cost(const Frame& frame) {
  return sizeof frame + frame.bytes.size();
}

}  // namespace

bool Pipe::write(Frame::Kind kind, std::string_view bytes, std::optional<Instant> deadline) {
  const std::lock_guard lock(writer_);
  for (; bytes.size() > frame_limit; bytes.remove_prefix(frame_limit)) {
    if (!append(Frame::Kind::part, bytes.substr(0, frame_limit), deadline)) {
      return false;
    }
  }
  return append(kind, bytes, deadline);
}

bool Pipe::append(Frame::Kind kind, std::string_view bytes, std::optional<Instant> deadline) {
  Frame frame{kind, std::string(bytes)};
  std::unique_lock lock(mutex_);
  const auto may_go_on = [this] { return bytes_ < capacity || closed_; };
  if (Turns::are_taken() && !may_go_on()) {
    lock.unlock();
    Turns::wait_until(may_go_on);
    lock.lock();
  }
  if (!room_.wait_until(lock, deadline.value_or(Instant::max()), may_go_on) || closed_) {
    return false;
  }
  bytes_ += cost(frame);
  frames_.push_back(std::move(frame));
  if (worth_sending()) {
    wake_outlet({});
  } else if (frames_.size() == 1) {
    wake_outlet(linger);
  }
  return true;
}

void Pipe::finish(std::optional<Failure> failure) {
  const std::lock_guard lock(mutex_);
  if (!std::exchange(finished_, true)) {
    failure_ = std::move(failure);
    wake_outlet({});
  }
}

void Pipe::close() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
  room_.notify_all();
  wake_outlet({});
}

void Pipe::wake_outlet(Duration delay) {
  if (sleeper_) {
    sleeper_->inbox.post([alarm = sleeper_->alarm](Self&) { alarm.fulfil(); }, delay);
  }
  if (delay == Duration::zero()) {
    sleeper_.reset();
  }
}

Task<> Pipe::await_frames(Self& outlet) {
  const std::lock_guard lock(mutex_);
  const Promise<> alarm;
  if (worth_sending()) {
    alarm.fulfil();
    return alarm.task();
  }
  sleeper_ = Sleeper{outlet.inbox(), alarm};
  if (!frames_.empty()) {
    wake_outlet(linger);
  }
  return alarm.task();
}

Task<Delivery> Pipe::next(Self& outlet, std::size_t credit) {
  co_await await_frames(outlet);

  const std::lock_guard lock(mutex_);
  sleeper_.reset();
  if (closed_) {
    throw Stopped();
  }
  Delivery delivery;
  for (std::size_t spent = 0; spent < credit && !frames_.empty(); frames_.pop_front()) {
    spent += cost(frames_.front());
    bytes_ -= cost(frames_.front());
    delivery.frames.push_back(std::move(frames_.front()));
  }
  room_.notify_all();
  if (finished_ && frames_.empty()) {
    delivery.last = true;
    delivery.failure = std::move(failure_);
  }
  co_return delivery;
}

}  // namespace pando::actors
