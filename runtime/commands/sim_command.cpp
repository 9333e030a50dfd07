#include <algorithm>
#include <filesystem>
#include <fstream>

#include "index/store/file.hpp"
#include "runtime/peer_commands.hpp"
#include "runtime/sim/figures.hpp"
#include "runtime/sim/path_trial.hpp"
#include "runtime/sim/real_world.hpp"
#include "runtime/sim/report.hpp"
#include "runtime/sim/series_trial.hpp"
#include "runtime/sim/trial.hpp"
#include "runtime/sim/view_trial.hpp"
#include "runtime/terminal.hpp"

namespace pando::runtime {
namespace {

constexpr std::uint64_t most_seed = INT64_MAX / 2;
constexpr std::size_t most_shown = 5;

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

void write_file(const std::string& path, std::string_view text) {
  if (!(std::ofstream(path) << text << std::flush)) {
    throw std::runtime_error(fmt::format("cannot write {}: {}", path, store::system_error_text()));
  }
}

/// What one seed has to show. The last two are made only if they are asked for.
struct Showing {
  std::vector<std::string> violations;
  std::string line;
  std::function<std::string()> report;
  std::function<std::string()> plot;
};

Showing run_workload(const sim::Scenario& scenario, std::uint64_t seed, bool real) {
  const ScratchFolder folder;
  const auto world =
      real ? sim::make_real_world(folder.path, scenario)
           : actors::make_simulated_world(folder.path, seed, scenario.options, scenario.weather);
  if (scenario.view_workload) {
    const sim::ViewRun run = sim::run_view_trial(*world, scenario, seed);
    return {run.violations, run.report, [run] { return run.report; }};
  }
  const auto outcome = std::make_shared<sim::Outcome>(sim::run_trial(*world, scenario, seed));
  sim::check_bounds(scenario.bounds, *outcome);
  return {outcome->violations, sim::json_report(*outcome, seed, false),
          [outcome, seed] { return sim::json_report(*outcome, seed, true); },
          [outcome] { return sim::plot(*outcome); }};
}

Showing run_path_workload(const sim::Scenario& scenario, std::uint64_t seed) {
  std::vector<sim::PathRun> runs;
  actors::PeerOptions options = scenario.options;
  for (const double updates : scenario.path_workload.value().updates_a_search) {
    for (std::size_t policy = 0; policy < paths::cache_policy_names.size(); ++policy) {
      options.cache_policy = static_cast<paths::CachePolicy>(policy);
      const ScratchFolder folder;
      sim::run_path_trial(
          *actors::make_simulated_world(folder.path, seed, options, scenario.weather), scenario,
          seed, runs.emplace_back(sim::PathRun{updates, options.cache_policy}));
    }
  }
  sim::compare_policies(runs);
  Showing showing{.line = sim::json_report(runs, seed), .plot = [runs] { return sim::plot(runs); }};
  showing.report = [line = showing.line] { return line; };
  for (const sim::PathRun& run : runs) {
    std::ranges::copy(run.violations, std::back_inserter(showing.violations));
  }
  return showing;
}

Showing run_series_workload(const sim::Scenario& scenario, std::uint64_t seed) {
  const auto run = [&](bool with_cache) {
    actors::PeerOptions options = scenario.options;
    options.caches_series = with_cache;
    const ScratchFolder folder;
    return sim::run_series_trial(
        *actors::make_simulated_world(folder.path, seed, options, scenario.weather), scenario,
        seed);
  };
  sim::SeriesRun cached = run(true);
  const std::string line = sim::compare_series_runs(scenario, seed, run(false), cached);
  return {cached.violations, line, [line] { return line; }};
}

ExitStatus simulate(const Arguments& arguments) {
  const std::uint64_t first = arguments.number("--seed", 0, most_seed).value_or(1);
  const std::uint64_t count = arguments.number("--seeds", 1, most_seed).value_or(1);
  if (count > 1 && (arguments.has("--report") || arguments.has("--plot"))) {
    throw UsageError("--report and --plot are for one seed");
  }
  const sim::Scenario scenario = sim::Scenario::read(arguments.operands.front());
  if (scenario.path_workload && arguments.has("--real")) {
    throw UsageError("real peers always cache adaptively, so [path_index] is only simulated");
  }
  if (scenario.series_workload && arguments.has("--real")) {
    throw UsageError("real peers always cache series, so [series] is only simulated");
  }
  if ((scenario.view_workload || scenario.series_workload) && arguments.has("--plot")) {
    throw UsageError("[views] and [series] have no plot");
  }
  raise_descriptor_limit();
  ExitStatus status = ExitStatus::done;
  for (std::uint64_t seed = first; seed < first + count; ++seed) {
    const Showing outcome = scenario.path_workload ? run_path_workload(scenario, seed)
                            : scenario.series_workload
                                ? run_series_workload(scenario, seed)
                                : run_workload(scenario, seed, arguments.has("--real"));
    for (std::size_t i = 0; i < std::min(outcome.violations.size(), most_shown); ++i) {
      warn(fmt::format("pando: seed {}: {}", seed, outcome.violations[i]));
      status = ExitStatus::failed;
    }
    if (const std::optional<std::string> path = arguments.value("--report")) {
      write_file(*path, outcome.report());
    }
    if (const std::optional<std::string> path = arguments.value("--plot")) {
      write_file(*path, outcome.plot());
    }
    print(outcome.line);
  }
  return status;
}

}  // namespace

Command sim_command() {
  return {.name = "sim",
          .summary = "Test a network under a scenario's workload and faults",
          .operands = "SCENARIO",
          .least_operands = 1,
          .most_operands = 1,
          .options = {{"--seed", "N", "Decides all that is random (1); one seed gives one run"},
                      {"--seeds", "N", "Run this many seeds, from that one on"},
                      {"--real", "", "Use real processes and real time"},
                      {"--report", "FILE", "Write every operation and fault, as JSON"},
                      {"--plot", "FILE", "Draw every operation, as SVG"}},
          .example = "pando sim tests/scenarios/mixed-faults.toml --seed 7 --plot run.svg",
          .run = simulate};
}

}  // namespace pando::runtime
