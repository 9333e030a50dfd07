#pragma once

#include <algorithm>
#include <chrono>
#include <random>
#include <thread>

namespace pando::store {

/// A random pause, longer after each conflict, keeps writers from colliding again.
inline void back_off(unsigned conflicts) {
  thread_local std::minstd_rand random(std::random_device{}());
  const unsigned longest = 500U << std::min(conflicts, 7U);
  std::this_thread::sleep_for(std::chrono::microseconds(random() % longest));
}

}  // namespace pando::store
