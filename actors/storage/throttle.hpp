#pragma once

#include <algorithm>

#include "actors/messaging/self.hpp"

namespace pando::actors {

/// Holds the transfers that share it to a rate, so that they leave room for the users' work.
class Throttle {
public:
  explicit Throttle(Self& self) : self_(self) {}

  void set_rate(std::uint64_t bytes_a_second) { rate_ = bytes_a_second; }
  /// All that has passed.
  std::uint64_t bytes() const { return bytes_; }

  /// Waits until these bytes are within the rate.
  Task<> pass(std::uint64_t bytes) {
    bytes_ += bytes;
    free_at_ =
        std::max(free_at_, self_.now()) + std::chrono::microseconds(bytes * 1'000'000 / rate_);
    return self_.sleep(std::chrono::duration_cast<Duration>(free_at_ - self_.now()));
  }

private:
  Self& self_;
  std::uint64_t rate_ = UINT64_MAX;
  std::uint64_t bytes_ = 0;
  Instant free_at_;
};

}  // namespace pando::actors
