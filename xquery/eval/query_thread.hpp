#pragma once

#include <exception>
#include <functional>

#include <pthread.h>

namespace pando {

/// A thread with the large stack that deep recursion in a query needs; std::thread cannot set one.
class QueryThread {
public:
  explicit QueryThread(std::function<void()> work);
  QueryThread(const QueryThread&) = delete;
  QueryThread& operator=(const QueryThread&) = delete;
  /// Waits for the work, and drops what it threw.
  ~QueryThread();

  /// Waits for the work, and throws what it threw.
  void join();

private:
  std::function<void()> work_;
  std::exception_ptr failure_;
  pthread_t thread_{};
  bool joined_ = false;
};

}  // namespace pando
