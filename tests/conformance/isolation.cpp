#include "tests/conformance/isolation.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <span>
#include <system_error>
#include <thread>

#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "xquery/eval/query_thread.hpp"
#include "xquery/model/error.hpp"

namespace pando::conformance {
namespace {

constexpr int clock_time_factor = 10;

[[noreturn]] void fail_system(const char* call) {
  throw std::system_error(errno, std::generic_category(), call);
}

/// Zeroed values that a process shares with the children that it forks.
template <class T>
class SharedArray {
public:
  explicit SharedArray(std::size_t count) {
    void* memory =
        mmap(nullptr, count * sizeof(T), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) {
      fail_system("mmap");
    }
    values_ = {static_cast<T*>(memory), count};
  }
  SharedArray(const SharedArray&) = delete;
  SharedArray& operator=(const SharedArray&) = delete;
  ~SharedArray() { munmap(values_.data(), values_.size_bytes()); }

  std::span<T> values() const { return values_; }

private:
  std::span<T> values_;
};

/// A case's outcome, where it survives the worker.
struct Slot {
  void record(const Outcome& outcome) {
    status = outcome.status;
    length = outcome.detail.copy(detail.data(), detail.size());
    finished = true;
  }
  Outcome outcome() const {
    return finished ? Outcome{status, {detail.data(), length}} : Outcome::fail("its worker died");
  }

  pid_t worker;
  bool finished;
  Outcome::Status status;
  std::size_t length;
  std::array<char, 2000> detail;
};

/// Both timers end the process when they fire.
void start_timers(std::chrono::seconds limit) {
  const itimerval processor_time{{}, {limit.count(), 0}};
  setitimer(ITIMER_PROF, &processor_time, nullptr);
  alarm(static_cast<unsigned>(limit.count() * clock_time_factor));
}

std::string cause_of_death(int status) {
  if (!WIFSIGNALED(status)) {
    return fmt::format("crash: exit status {}", WEXITSTATUS(status));
  }
  const int signal = WTERMSIG(status);
  if (signal == SIGPROF || signal == SIGALRM) {
    return "hang: past the time limit";
  }
  return fmt::format("crash: {}", strsignal(signal));
}

class WorkerPool {
public:
  WorkerPool(std::size_t count, std::chrono::seconds limit,
             const std::function<Outcome(std::size_t)>& run_case)
      : slots_(count), limit_(limit), run_case_(run_case) {}

  std::vector<Outcome> run(unsigned workers) {
    for (unsigned running = 0; running > 0 || has_work(); --running) {
      for (; running < workers && (running == 0 || has_work()); ++running) {
        start_worker();
      }
      await_worker();
    }
    std::vector<Outcome> outcomes;
    for (const Slot& slot : slots_.values()) {
      outcomes.push_back(slot.outcome());
    }
    return outcomes;
  }

private:
  std::atomic<std::size_t>& next() const { return next_.values().front(); }
  bool has_work() const { return next() < slots_.values().size(); }

  void start_worker() {
    std::fflush(nullptr);
    const pid_t child = fork();
    if (child < 0) {
      fail_system("fork");
    }
    if (child == 0) {
      prctl(PR_SET_PDEATHSIG, SIGKILL);
      QueryThread([this] { work(); }).join();
      _exit(0);
    }
  }

  void work() noexcept {
    const std::span<Slot> slots = slots_.values();
    for (std::size_t index = next()++; index < slots.size(); index = next()++) {
      slots[index].worker = getpid();
      start_timers(limit_);
      slots[index].record(attempt(index));
    }
  }

  Outcome attempt(std::size_t index) const {
    try {
      return run_case_(index);
    } catch (const Error& error) {
      return Outcome::fail(fmt::format("not run: {}: {}", error.code().local(), error.message()));
    } catch (const std::exception& exception) {
      return Outcome::fail(fmt::format("exception: {}", exception.what()));
    }
  }

  void await_worker() {
    int status = 0;
    const pid_t worker = wait(&status);
    if (worker < 0) {
      fail_system("wait");
    }
    for (Slot& slot : slots_.values()) {
      if (slot.worker == worker && !slot.finished) {
        slot.record(Outcome::fail(cause_of_death(status)));
      }
    }
  }

  SharedArray<Slot> slots_;
  SharedArray<std::atomic<std::size_t>> next_{1};
  std::chrono::seconds limit_;
  const std::function<Outcome(std::size_t)>& run_case_;
};

}  // namespace

std::vector<Outcome> run_isolated(std::size_t count, const Isolation& isolation,
                                  const std::function<Outcome(std::size_t)>& run_case) {
  if (count == 0) {
    return {};
  }
  const unsigned cores = std::max(1U, std::thread::hardware_concurrency());
  return WorkerPool(count, isolation.time_limit, run_case)
      .run(isolation.workers > 0 ? isolation.workers : cores);
}

}  // namespace pando::conformance
