#include "runtime/sim/figures.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/core.h>

namespace pando::sim {
namespace {

double percentile(std::vector<double> values, double share) {
  std::ranges::sort(values);
  return values.at(static_cast<std::size_t>(share * static_cast<double>(values.size() - 1)));
}

std::optional<double> mean(const std::vector<double>& values) {
  if (values.empty()) {
    return std::nullopt;
  }
  return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

}  // namespace

std::optional<std::uint32_t> hops_of(const Operation& operation) {
  if (operation.action == Action::lookup || !operation.usage) {
    return operation.route_hops;
  }
  return operation.usage->hops;
}

std::vector<Figures> figures_of(const Outcome& outcome) {
  std::vector<Figures> all;
  for (std::size_t action = 0; action < action_names.size(); ++action) {
    std::vector<double> times;
    std::vector<double> hops;
    std::vector<double> messages;
    std::vector<double> bytes;
    std::size_t failed = 0;
    for (const Operation& operation : outcome.operations) {
      if (operation.action != static_cast<Action>(action)) {
        continue;
      }
      times.push_back(
          std::chrono::duration<double, std::milli>(operation.end - operation.start).count());
      failed += operation.failure.empty() ? 0 : 1;
      if (const std::optional<std::uint32_t> count = hops_of(operation)) {
        hops.push_back(*count);
      }
      if (operation.usage) {
        messages.push_back(static_cast<double>(operation.usage->messages));
        bytes.push_back(static_cast<double>(operation.usage->bytes));
      }
    }
    if (!times.empty()) {
      all.push_back({action_names.at(action), times.size(), failed, percentile(times, 0.5),
                     percentile(times, 0.99), percentile(times, 1), mean(hops), mean(messages),
                     mean(bytes)});
    }
  }
  return all;
}

std::optional<double> memory_growth(const Outcome& outcome) {
  const auto third = static_cast<std::ptrdiff_t>(outcome.memory.size() / 3);
  if (third == 0) {
    return std::nullopt;
  }
  return percentile({outcome.memory.end() - third, outcome.memory.end()}, 0.5) /
         percentile({outcome.memory.begin(), outcome.memory.begin() + third}, 0.5);
}

void check_bounds(const Bounds& bounds, Outcome& outcome) {
  const auto check = [&outcome](const char* key, std::optional<double> bound,
                                std::optional<double> found) {
    if (bound && found && *found > *bound) {
      outcome.violations.push_back(fmt::format("{} is {:.4g}, and may be {}", key, *found, *bound));
    }
  };
  double failed = 0;
  double longest = 0;
  for (const Figures& figures : figures_of(outcome)) {
    failed += static_cast<double>(figures.failed) / static_cast<double>(outcome.operations.size());
    longest = std::max(longest, figures.longest_ms / 1000);
    if (figures.action == std::string_view("lookup")) {
      check("mean_lookup_hops", bounds.mean_lookup_hops, figures.hops);
    }
  }
  check("failed_share", bounds.failed_share, failed);
  check("longest_seconds", bounds.longest_seconds, longest);
  check("fullest_peer", bounds.fullest_peer, outcome.fullest_peer);
  check("moved_shares", bounds.moved_shares, outcome.moved_shares);
  check("memory_growth", bounds.memory_growth, memory_growth(outcome));
}

}  // namespace pando::sim
