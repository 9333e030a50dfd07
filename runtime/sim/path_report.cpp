#include <algorithm>

#include <fmt/format.h>

#include "runtime/sim/path_trial.hpp"
#include "runtime/sim/svg.hpp"
#include "runtime/terminal.hpp"

namespace pando::sim {
namespace {

constexpr double left = 110;
constexpr double width = 560;
constexpr double row = 24;

const char* policy_of(const PathRun& run) {
  return paths::cache_policy_names.at(static_cast<std::size_t>(run.policy));
}

}  // namespace

std::string json_report(std::span<const PathRun> runs, std::uint64_t seed) {
  std::vector<std::string> objects;
  std::vector<std::string> violations;
  for (const PathRun& run : runs) {
    objects.push_back(
        fmt::format(R"({{"cache": "{}", "searches": {}, "updates": {}, "search_messages": {}, )"
                    R"("cache_messages": {}, "entry_messages": {}}})",
                    policy_of(run), run.searches, run.updates, run.traffic.search_messages,
                    run.traffic.cache_messages, run.traffic.entry_messages));
    std::ranges::transform(run.violations, std::back_inserter(violations), runtime::json_string);
  }
  return fmt::format(R"({{"seed": {}, "passed": {}, "violations": [{}], "runs": [{}]}})", seed,
                     violations.empty(), fmt::join(violations, ", "), fmt::join(objects, ", ")) +
         '\n';
}

std::string plot(std::span<const PathRun> runs) {
  Svg svg;
  svg.label(10, 20, "start", "Messages in the trie, by what is cached");
  svg.box(left + 300, 10, 12, 12, colours[0]);
  svg.label(left + 318, 20, "start", "for searches");
  svg.box(left + 410, 10, 12, 12, colours[6]);
  svg.label(left + 428, 20, "start", "to keep the caches exact");
  const auto most = static_cast<double>(std::ranges::max(runs, {}, &PathRun::messages).messages());
  const auto length_of = [most](std::uint64_t messages) {
    return width * static_cast<double>(messages) / std::max(most, 1.0);
  };
  double y = 20;
  for (const PathRun& run : runs) {
    if (run.policy == paths::CachePolicy::adaptive) {
      svg.label(10, (y += 2 * row) - 8, "start",
                fmt::format("{} searches, {} updates", run.searches, run.updates));
    }
    const double searching = length_of(run.traffic.search_messages);
    svg.label(left - 8, y + 14, "end", policy_of(run));
    svg.box(left, y, searching, row - 6, colours[0]);
    svg.box(left + searching, y, length_of(run.traffic.cache_messages), row - 6, colours[6]);
    svg.label(left + length_of(run.messages()) + 6, y + 14, "start",
              fmt::to_string(run.messages()));
    y += row;
  }
  return svg.document(left + width + 80, y + 10);
}

}  // namespace pando::sim
