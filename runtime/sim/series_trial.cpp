#include "runtime/sim/series_trial.hpp"

#include <algorithm>
#include <random>

#include <fmt/format.h>

#include "index/series/stored_track.hpp"
#include "index/series/writing.hpp"
#include "xquery/model/fingerprint.hpp"

namespace pando::sim {
namespace {

constexpr series::Time step = std::chrono::seconds(15);

/// A random walk in cents.
series::SeriesFile prices(std::size_t first, std::size_t count, std::mt19937_64& random) {
  const series::Points points = series::Points::of_size(count);
  std::int64_t cents = 1'000'000;
  for (std::size_t i = 0; i < count; ++i) {
    cents += static_cast<std::int64_t>(random() % 41) - 20;
    points.times[i] = step * static_cast<std::int64_t>(first + i);
    points.values[i] = static_cast<double>(cents) / 100;
  }
  return {points, series::TimeForm::utc};
}

/// Half fetch the latest points from some time on. The others take one of a few indicators over the
/// points of the last segment or so, which is where the readers of a popular series meet.
std::string next_query(std::size_t length, std::mt19937_64& random) {
  constexpr std::string_view indicators[] = {"ts:macd($s)", "ts:mavg($s, 50)", "ts:ema($s, 20)",
                                             "ts:rsi($s)"};
  const bool fetches = random() % 2 == 0;
  const std::size_t recent = std::min(
      length, fetches ? 1 + random() % (2 * series::segment_points) : series::segment_points);
  const series::Stamp from{step * static_cast<std::int64_t>(length - recent),
                           series::TimeForm::utc};
  return fmt::format("let $s := ts:series('popular') return sum(ts:values(ts:slice({}, '{}')))",
                     fetches ? "$s" : indicators[random() % std::size(indicators)], text_of(from));
}

void run_queries(actors::World& world, const Scenario& scenario, std::uint64_t seed,
                 SeriesRun& run) {
  const SeriesWorkload& workload = scenario.series_workload.value();
  const std::string name = series::stored_name("popular");
  std::mt19937_64 random(seed);
  world.found(scenario.peers);
  world.sleep(scenario.warm_up);
  std::size_t length = workload.points;
  put(*world.connect({0}), name, prices(0, length, random));
  std::vector<std::uint64_t> before;
  for (std::size_t peer = 0; peer < scenario.peers; ++peer) {
    before.push_back(world.bytes_sent(peer));
  }
  const std::size_t period = workload.queries / (workload.appends + 1) + 1;
  for (std::size_t turn = 1; turn <= workload.queries; ++turn) {
    const std::unique_ptr<actors::Client> client = world.connect({random() % scenario.peers});
    if (turn % period == 0) {
      length = append(*client, name, prices(length, 100, random), std::nullopt).length;
    }
    std::string answer;
    const auto take = [&answer](std::string_view bytes) { answer += bytes; };
    client->query({.text = {.main = {next_query(length, random)}}, .threads = 1}, {}, {take, take},
                  nullptr);
    run.answers.push_back(fingerprint(answer));
  }
  for (std::size_t peer = 0; peer < scenario.peers; ++peer) {
    const std::uint64_t sent = world.bytes_sent(peer) - before[peer];
    run.busiest_bytes = std::max(run.busiest_bytes, sent);
    run.all_bytes += sent;
  }
}

}  // namespace

SeriesRun run_series_trial(actors::World& world, const Scenario& scenario, std::uint64_t seed) {
  SeriesRun run;
  try {
    world.together({[&] { run_queries(world, scenario, seed, run); }});
  } catch (const std::exception& failure) {
    run.violations.emplace_back(failure.what());
  }
  return run;
}

std::string compare_series_runs(const Scenario& scenario, std::uint64_t seed,
                                const SeriesRun& without, SeriesRun& with_cache) {
  std::vector<std::string>& violations = with_cache.violations;
  std::ranges::copy(without.violations, std::back_inserter(violations));
  if (with_cache.answers != without.answers) {
    violations.emplace_back("the cache has changed an answer");
  }
  const double relief = static_cast<double>(without.busiest_bytes) /
                        static_cast<double>(std::max<std::uint64_t>(with_cache.busiest_bytes, 1));
  if (relief < scenario.series_workload.value().least_relief) {
    violations.push_back(
        fmt::format("the cache cuts the busiest peer's load only {:.2f} times", relief));
  }
  const auto figures = [](const SeriesRun& run) {
    return fmt::format(R"({{"busiest_peer_bytes": {}, "all_bytes": {}}})", run.busiest_bytes,
                       run.all_bytes);
  };
  return fmt::format(
      R"({{"seed": {}, "passed": {}, "without_cache": {}, "with_cache": {}, "relief": {:.2f}}})"
      "\n",
      seed, violations.empty(), figures(without), figures(with_cache), relief);
}

}  // namespace pando::sim
