#include "xquery/eval/query_thread.hpp"

#include <system_error>
#include <utility>

#include "xquery/model/limits.hpp"

namespace pando {

QueryThread::QueryThread(std::function<void()> work) : work_(std::move(work)) {
  const auto run = [](void* erased) -> void* {
    auto& self = *static_cast<QueryThread*>(erased);
    try {
      self.work_();
    } catch (...) {
      self.failure_ = std::current_exception();
    }
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, limits::query_stack_bytes);
  const int status = pthread_create(&thread_, &attributes, run, this);
  pthread_attr_destroy(&attributes);
  if (status != 0) {
    throw std::system_error(status, std::generic_category(), "cannot start a thread");
  }
}

QueryThread::~QueryThread() {
  if (!joined_) {
    pthread_join(thread_, nullptr);
  }
}

void QueryThread::join() {
  if (!std::exchange(joined_, true)) {
    pthread_join(thread_, nullptr);
  }
  if (failure_) {
    std::rethrow_exception(failure_);
  }
}

}  // namespace pando
