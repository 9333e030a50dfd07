#include "runtime/progress.hpp"

#include <condition_variable>

#include <fmt/format.h>
#include <unistd.h>

#include "runtime/terminal.hpp"

namespace pando::runtime {
namespace {

constexpr std::chrono::milliseconds quiet_start{500};
constexpr std::chrono::milliseconds period{200};
constexpr std::size_t bar_width = 16;

std::string time_text(double seconds) {
  const auto whole = static_cast<std::uint64_t>(std::min(seconds, 1e8)) + 1;
  return whole < 60     ? fmt::format("{} s", whole)
         : whole < 3600 ? fmt::format("{} min {} s", whole / 60, whole % 60)
                        : fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
}

}  // namespace

Progress::Progress(std::string action, std::string unit, std::function<Tally()> measure)
    : action_(std::move(action)), unit_(std::move(unit)), measure_(std::move(measure)) {
  if (isatty(STDERR_FILENO) == 1) {
    drawing_ = std::jthread(std::bind_front(&Progress::draw, this));
  }
}

void Progress::draw(const std::stop_token& stop) const {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any alarm;
  const auto start = std::chrono::steady_clock::now();
  try {
    const Tally first = measure_();
    for (auto pause = quiet_start;
         !alarm.wait_for(lock, stop, pause, [&] { return stop.stop_requested(); });
         pause = period) {
      show_status(line(first, measure_(), std::chrono::steady_clock::now() - start));
    }
  } catch (const std::exception&) {
    // The work itself reports what is wrong.
  }
  show_status("");
}

std::string Progress::line(Tally first, Tally now, std::chrono::duration<double> taken) const {
  now.total = std::max({now.total, now.done, std::uint64_t{1}});
  const double share = static_cast<double>(now.done) / static_cast<double>(now.total);
  const double rate =
      static_cast<double>(now.done - std::min(now.done, first.done)) / taken.count();
  const std::string bar(static_cast<std::size_t>(share * bar_width), '#');
  return fmt::format("{} [{:{}}] {:.0f}% of {}, {}", action_, bar, bar_width, 100 * share,
                     amount(static_cast<double>(now.total)),
                     rate > 0
                         ? fmt::format("{}/s, {} left", amount(rate),
                                       time_text(static_cast<double>(now.total - now.done) / rate))
                         : time_text(taken.count()) + " so far");
}

std::string Progress::amount(double count) const {
  if (unit_ != "B") {
    return fmt::format("{:.0f} {}", count, unit_);
  }
  const char* prefix = "kMGT";
  for (count /= 1000; count >= 1000 && *prefix != 'T'; ++prefix) {
    count /= 1000;
  }
  return fmt::format("{:.1f} {}B", count, *prefix);
}

}  // namespace pando::runtime
