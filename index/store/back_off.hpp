#pragma once

#include <algorithm>
#include <chrono>
#include <random>
#include <thread>

#include "index/store/failure.hpp"

namespace pando::store {

/// A random pause, longer after each conflict, keeps writers from colliding again.
inline void back_off(unsigned conflicts) {
  thread_local std::minstd_rand random(std::random_device{}());
  const unsigned longest = 500U << std::min(conflicts, 7U);
  std::this_thread::sleep_for(std::chrono::microseconds(random() % longest));
}

/// A writer that has met so many gives up.
inline constexpr unsigned most_conflicts = 1000;

/// Does the work again after each Conflict, for as long as `goes_on` agrees to their number.
template <class Work, class Test>
auto retry_on_conflict(Work work, Test goes_on) {
  for (unsigned conflicts = 1;; ++conflicts) {
    try {
      return work();
    } catch (const Conflict&) {
      if (!goes_on(conflicts)) {
        throw;
      }
    }
    back_off(conflicts);
  }
}

}  // namespace pando::store
