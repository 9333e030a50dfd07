#include <filesystem>
#include <fstream>

#include "index/store/file.hpp"
#include "runtime/peer_commands.hpp"
#include "runtime/sim/figures.hpp"
#include "runtime/sim/real_world.hpp"
#include "runtime/sim/report.hpp"
#include "runtime/sim/trial.hpp"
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

sim::Outcome run_once(const sim::Scenario& scenario, std::uint64_t seed, bool real) {
  const ScratchFolder folder;
  const auto world =
      real ? sim::make_real_world(folder.path, scenario)
           : actors::make_simulated_world(folder.path, seed, scenario.options, scenario.weather);
  sim::Outcome outcome = sim::run_trial(*world, scenario, seed);
  sim::check_bounds(scenario.bounds, outcome);
  return outcome;
}

ExitStatus simulate(const Arguments& arguments) {
  const std::uint64_t first = arguments.number("--seed", 0, most_seed).value_or(1);
  const std::uint64_t count = arguments.number("--seeds", 1, most_seed).value_or(1);
  if (count > 1 && (arguments.has("--report") || arguments.has("--plot"))) {
    throw UsageError("--report and --plot are for one seed");
  }
  const sim::Scenario scenario = sim::Scenario::read(arguments.operands.front());
  raise_descriptor_limit();
  ExitStatus status = ExitStatus::done;
  for (std::uint64_t seed = first; seed < first + count; ++seed) {
    const sim::Outcome outcome = run_once(scenario, seed, arguments.has("--real"));
    for (std::size_t i = 0; i < std::min(outcome.violations.size(), most_shown); ++i) {
      warn(fmt::format("pando: seed {}: {}", seed, outcome.violations[i]));
      status = ExitStatus::failed;
    }
    if (const std::optional<std::string> path = arguments.value("--report")) {
      write_file(*path, sim::json_report(outcome, seed, true));
    }
    if (const std::optional<std::string> path = arguments.value("--plot")) {
      write_file(*path, sim::plot(outcome));
    }
    print(sim::json_report(outcome, seed, false));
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
