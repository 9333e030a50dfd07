#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "runtime/sim/figures.hpp"
#include "runtime/sim/report.hpp"

namespace pando::sim {
namespace {

constexpr double left = 70;
constexpr double width = 800;
constexpr double top = 50;
constexpr double height = 130;
constexpr double gap = 35;
constexpr std::size_t most_dots = 3000;
constexpr std::array colours{"#0072b2", "#56b4e9", "#cc79a7", "#000000",
                             "#009e73", "#d55e00", "#e69f00", "#999999"};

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
      const double x = left + 90 * static_cast<double>(action);
      dot(x, 16, action);
      label(x + 8, 20, "start", action_names.at(action));
    }
    std::ranges::for_each(measures, [this](const Measure& measure) { panel(measure); });
    label(left + width, y_ - gap / 2, "end",
          fmt::format("{:.1f} seconds; a grey line is the start or end of a fault",
                      std::chrono::duration<double>(last_ - std::min(first_, last_)).count()));
    return fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" )"
                       R"(font-family="sans-serif" font-size="12">)"
                       "\n"
                       R"(<rect width="{0}" height="{1}" fill="white"/>)"
                       "\n{2}</svg>\n",
                       left + width + 20, y_, svg_);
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
    label(left, y_ - 6, "start", measure.title);
    for (int decade = 0; decade <= decades; ++decade) {
      const double value = std::pow(10, decade);
      line(left, y_of(value), left + width, y_of(value), "#eeeeee");
      label(left - 6, y_of(value) + 4, "end", fmt::format("{:.0f}", value));
    }
    for (const auto& [time, what] : outcome_.faults) {
      line(x_of(time), y_, x_of(time), y_ + height, "#bbbbbb");
    }
    const std::size_t stride = outcome_.operations.size() / most_dots + 1;
    for (std::size_t i = 0; i < outcome_.operations.size(); i += stride) {
      const Operation& operation = outcome_.operations[i];
      if (const std::optional<double> value = measure.of(operation)) {
        dot(x_of(operation.start), y_of(*value), static_cast<std::size_t>(operation.action));
      }
    }
    y_ += height + gap;
  }

  double x_of(Time time) const {
    const std::chrono::duration<double> since = std::clamp(time, first_, last_) - first_;
    return left + width * since / (last_ - first_);
  }

  void dot(double x, double y, std::size_t action) {
    svg_ += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="2.5" fill="{}"/>)"
                        "\n",
                        x, y, colours.at(action));
  }
  void line(double x1, double y1, double x2, double y2, const char* colour) {
    svg_ += fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="{}"/>)"
                        "\n",
                        x1, y1, x2, y2, colour);
  }
  /// The text is this file's own, and needs no escaping.
  void label(double x, double y, const char* anchor, std::string_view text) {
    svg_ += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)"
                        "\n",
                        x, y, anchor, text);
  }

  const Outcome& outcome_;
  Time first_ = Time::max();
  Time last_{};
  double y_ = top;
  std::string svg_;
};

}  // namespace

std::string plot(const Outcome& outcome) {
  return Plot(outcome).draw();
}

}  // namespace pando::sim
