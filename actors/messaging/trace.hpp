#pragma once

#include <cstdint>
#include <utility>

namespace pando::actors {

/// The operation that a message serves. It follows the work through requests, jobs and coroutines.
struct Trace {
  /// 0 for a peer's own upkeep.
  std::uint64_t id = 0;
  /// How many requests, one within the other, have led here.
  std::uint32_t hops = 0;
};

/// That of what this thread is doing now.
inline thread_local Trace current_trace;

/// Sets the thread's trace while it lives. A coroutine must not wait within one.
class TraceScope {
public:
  explicit TraceScope(Trace trace) : outer_(std::exchange(current_trace, trace)) {}
  TraceScope(const TraceScope&) = delete;
  TraceScope& operator=(const TraceScope&) = delete;
  ~TraceScope() { current_trace = outer_; }

private:
  Trace outer_;
};

}  // namespace pando::actors
