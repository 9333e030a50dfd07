#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <string>
#include <thread>

namespace pando::runtime {

/// Shows how far long work has come, with its rate and the time left, on a terminal only.
class Progress {
public:
  struct Tally {
    std::uint64_t done = 0;
    std::uint64_t total = 0;
  };

  /// `measure` is called on another thread, a few times a second once the work has taken a while.
  /// The unit is "B" for bytes, or else a plural.
  Progress(std::string action, std::string unit, std::function<Tally()> measure);

private:
  void draw(const std::stop_token& stop) const;
  std::string line(Tally first, Tally now, std::chrono::duration<double> taken) const;
  std::string amount(double count) const;

  std::string action_;
  std::string unit_;
  std::function<Tally()> measure_;
  std::jthread drawing_;
};

}  // namespace pando::runtime
