#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <string_view>

#include "actors/channel/feed.hpp"

namespace pando::actors {

/// A feed that threads write to, and that blocks them while it is full.
class Pipe final : public Feed {
public:
  static constexpr std::size_t capacity = 2 * pull_credit;
  /// A longer frame is sent in parts.
  static constexpr std::size_t frame_limit = pull_credit / 2;
  /// How long a few bytes wait for more to share their message.
  static constexpr Duration linger = 5ms;

  /// False once the receiver wants no more, or if there is no room by the deadline.
  bool write(Frame::Kind kind, std::string_view bytes = {}, std::optional<Instant> deadline = {});
  /// Only the first call counts.
  void finish(std::optional<Failure> failure = {});
  /// Set once the receiver wants no more.
  const std::atomic<bool>& closed() const { return closed_; }

  Task<Delivery> next(Self& outlet, std::size_t credit) override;
  void close() override;

private:
  /// The outlet, while it waits for frames.
  struct Sleeper {
    Inbox inbox;
    Promise<> alarm;
  };

  bool append(Frame::Kind kind, std::string_view bytes, std::optional<Instant> deadline);
  bool worth_sending() const { return finished_ || closed_ || bytes_ >= frame_limit; }
  void wake_outlet(Duration delay);
  Task<> await_frames(Self& outlet);

  /// Keeps the parts of one frame together.
  std::mutex writer_;
  std::mutex mutex_;
  std::condition_variable room_;
  std::deque<Frame> frames_;
  std::size_t bytes_ = 0;
  std::optional<Sleeper> sleeper_;
  bool finished_ = false;
  std::optional<Failure> failure_;
  std::atomic<bool> closed_ = false;
};

}  // namespace pando::actors
