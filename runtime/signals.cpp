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
  if (sigtimedwait(&stops_, nullptr, &no_wait) > 0) {
    throw StopRequested();
  }
}

void Signals::wait() const {
  if (const int signal = sigwaitinfo(&all_, nullptr); signal == SIGINT || signal == SIGTERM) {
    throw StopRequested();
  }
}

}  // namespace pando::runtime
