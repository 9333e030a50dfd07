#pragma once

#include <csignal>
#include <exception>

namespace pando::runtime {

/// Thrown to leave what a process was doing when it is asked to stop.
struct StopRequested : std::exception {
  explicit StopRequested(int number) : signal(number) {}
  int signal;
};

/// Holds back SIGINT, SIGTERM and SIGCHLD from this thread and those that it starts afterwards, so
/// that they come only where they are asked for.
class Signals {
public:
  Signals();

  /// Throws StopRequested if SIGINT or SIGTERM has come.
  void check() const;
  /// Returns when a child process may have ended, or throws StopRequested.
  void wait() const;

private:
  sigset_t stops_{};
  sigset_t all_{};
};

}  // namespace pando::runtime
