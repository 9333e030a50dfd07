#pragma once

#include <chrono>
#include <cmath>

namespace pando::paths {

using Instant = std::chrono::steady_clock::time_point;

/// How often something has happened of late: each time counts for half as much a minute later.
class Frequency {
public:
  Frequency() = default;
  Frequency(double count, Instant now) : count_(count), then_(now) {}

  double at(Instant now) const {
    return count_ * std::exp2(-std::chrono::duration<double, std::ratio<60>>(now - then_).count());
  }
  void add(Instant now) { *this = {at(now) + 1, now}; }

private:
  double count_ = 0;
  Instant then_;
};

}  // namespace pando::paths
