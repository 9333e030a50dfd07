#include "runtime/signals.hpp"

#include <ctime>

namespace pando::runtime {

Signals::Signals() {
  sigemptyset(&stops_);
  sigaddset(&stops_, SIGINT);
  sigaddset(&stops_, SIGTERM);
  all_ = stops_;
  sigaddset(&all_, SIGCHLD);
  pthread_sigmask(SIG_BLOCK, &all_, nullptr);
}

void Signals::check() const {
  const timespec no_wait{};
  if (const int signal = sigtimedwait(&stops_, nullptr, &no_wait); signal > 0) {
    throw StopRequested(signal);
  }
}

void Signals::wait() const {
  if (const int signal = sigwaitinfo(&all_, nullptr); signal == SIGINT || signal == SIGTERM) {
    throw StopRequested(signal);
  }
}

}  // namespace pando::runtime
