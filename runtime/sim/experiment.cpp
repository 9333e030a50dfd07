#include "runtime/sim/experiment.hpp"

#include <algorithm>
#include <filesystem>

#include "index/store/file.hpp"
#include "runtime/sim/figures.hpp"
#include "runtime/sim/path_trial.hpp"
#include "runtime/sim/real_world.hpp"
#include "runtime/sim/report.hpp"
#include "runtime/sim/series_trial.hpp"
#include "runtime/sim/trial.hpp"
#include "runtime/sim/view_trial.hpp"

namespace pando::sim {
namespace {

/// For the peers' stores, which go with it.
struct ScratchFolder {
  ScratchFolder() : path(std::filesystem::temp_directory_path() / "pando-sim-XXXXXX") {
    if (mkdtemp(path.data()) == nullptr) {
      throw std::runtime_error(fmt::format("cannot make {}: {}", path, store::system_error_text()));
    }
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  std::string path;
};

Showing run_workload(const Scenario& scenario, std::uint64_t seed, bool real) {
  const ScratchFolder folder;
  const auto world =
      real ? make_real_world(folder.path, scenario)
           : actors::make_simulated_world(folder.path, seed, scenario.options, scenario.weather);
  if (scenario.view_workload) {
    const ViewRun run = run_view_trial(*world, scenario, seed);
    return {run.violations, run.report, [run] { return run.report; }};
  }
  const auto outcome = std::make_shared<Outcome>(run_trial(*world, scenario, seed));
  check_bounds(scenario.bounds, *outcome);
  return {outcome->violations, json_report(*outcome, seed, false),
          [outcome, seed] { return json_report(*outcome, seed, true); },
          [outcome] { return plot(*outcome); }};
}

Showing run_path_workload(const Scenario& scenario, std::uint64_t seed) {
  std::vector<PathRun> runs;
  actors::PeerOptions options = scenario.options;
  for (const double updates : scenario.path_workload.value().updates_a_search) {
    for (std::size_t policy = 0; policy < paths::cache_policy_names.size(); ++policy) {
      options.cache_policy = static_cast<paths::CachePolicy>(policy);
      const ScratchFolder folder;
      run_path_trial(*actors::make_simulated_world(folder.path, seed, options, scenario.weather),
                     scenario, seed, runs.emplace_back(PathRun{updates, options.cache_policy}));
    }
  }
  compare_policies(runs);
  Showing showing{.line = json_report(runs, seed), .plot = [runs] { return sim::plot(runs); }};
  showing.report = [line = showing.line] { return line; };
  for (const PathRun& run : runs) {
    std::ranges::copy(run.violations, std::back_inserter(showing.violations));
  }
  return showing;
}

Showing run_series_workload(const Scenario& scenario, std::uint64_t seed) {
  const auto run = [&](bool with_cache) {
    actors::PeerOptions options = scenario.options;
    options.caches_series = with_cache;
    const ScratchFolder folder;
    return run_series_trial(
        *actors::make_simulated_world(folder.path, seed, options, scenario.weather), scenario,
        seed);
  };
  SeriesRun cached = run(true);
  const std::string line = compare_series_runs(scenario, seed, run(false), cached);
  return {cached.violations, line, [line] { return line; }};
}

}  // namespace

Showing run_experiment(const Scenario& scenario, std::uint64_t seed, bool real) {
  return scenario.path_workload     ? run_path_workload(scenario, seed)
         : scenario.series_workload ? run_series_workload(scenario, seed)
                                    : run_workload(scenario, seed, real);
}

}  // namespace pando::sim
