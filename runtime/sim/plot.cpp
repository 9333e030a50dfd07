#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "runtime/sim/figures.hpp"
#include "runtime/sim/report.hpp"
#include "runtime/sim/svg.hpp"

namespace pando::sim {
namespace {

constexpr double left = 70;
constexpr double width = 800;
constexpr double top = 50;
constexpr double height = 130;
constexpr double gap = 35;
constexpr std::size_t most_dots = 3000;

struct Measure {
  const char* title;
  std::optional<double> (*of)(const Operation&);
};

constexpr std::array<Measure, 4> measures{{
    {"milliseconds",
     [](const Operation& it) {
       return std::optional(std::chrono::duration<double, std::milli>(it.end - it.start).count());
     }},
    {"hops", [](const Operation& it) { return std::optional<double>(hops_of(it)); }},
    {"messages",
     [](const Operation& it) {
       return it.usage ? std::optional<double>(it.usage->messages) : std::nullopt;
     }},
    {"bytes",
     [](const Operation& it) {
       return it.usage ? std::optional<double>(it.usage->bytes) : std::nullopt;
     }},
}};

class Plot {
public:
  explicit Plot(const Outcome& outcome) : outcome_(outcome) {
    for (const Operation& operation : outcome.operations) {
      first_ = std::min(first_, operation.start);
      last_ = std::max(last_, operation.start + Time(1));
    }
  }

  std::string draw() && {
    for (std::size_t action = 0; action < action_names.size(); ++action) {
      const double x = left + 85 * static_cast<double>(action);
      svg_.dot(x, 16, colours.at(action));
      svg_.label(x + 8, 20, "start", action_names.at(action));
    }
    std::ranges::for_each(measures, [this](const Measure& measure) { panel(measure); });
    svg_.label(left + width, y_ - gap / 2, "end",
               fmt::format("{:.1f} seconds; a grey line is the start or end of a fault",
                           std::chrono::duration<double>(last_ - std::min(first_, last_)).count()));
    return svg_.document(left + width + 20, y_);
  }

private:
  /// On a logarithmic scale from 1, at which anything less lies too.
  void panel(const Measure& measure) {
    double most = 0;
    for (const Operation& operation : outcome_.operations) {
      most = std::max(most, measure.of(operation).value_or(0));
    }
    if (most == 0) {
      return;
    }
    const int decades = std::max(1, static_cast<int>(std::ceil(std::log10(most))));
    const auto y_of = [&](double value) {
      return y_ + height * (1 - std::log10(std::max(value, 1.0)) / decades);
    };
    svg_.label(left, y_ - 6, "start", measure.title);
    for (int decade = 0; decade <= decades; ++decade) {
      const double value = std::pow(10, decade);
      svg_.line(left, y_of(value), left + width, y_of(value), "#eeeeee");
      svg_.label(left - 6, y_of(value) + 4, "end", fmt::format("{:.0f}", value));
    }
    for (const auto& [time, what] : outcome_.faults) {
      svg_.line(x_of(time), y_, x_of(time), y_ + height, "#bbbbbb");
    }
    const std::size_t stride = outcome_.operations.size() / most_dots + 1;
    for (std::size_t i = 0; i < outcome_.operations.size(); i += stride) {
      const Operation& operation = outcome_.operations[i];
      if (const std::optional<double> value = measure.of(operation)) {
        svg_.dot(x_of(operation.start), y_of(*value),
                 colours.at(static_cast<std::size_t>(operation.action)));
      }
    }
    y_ += height + gap;
  }

  double x_of(Time time) const {
    const std::chrono::duration<double> since = std::clamp(time, first_, last_) - first_;
    return left + width * since / (last_ - first_);
  }

  const Outcome& outcome_;
  Time first_ = Time::max();
  Time last_{};
  double y_ = top;
  Svg svg_;
};

}  // namespace

std::string plot(const Outcome& outcome) {
  return Plot(outcome).draw();
}

}  // namespace pando::sim
