#include <algorithm>
#include <fstream>

#include <fmt/format.h>

#include "index/store/file.hpp"
#include "runtime/commands/peer_commands.hpp"
#include "runtime/sim/experiment.hpp"
#include "runtime/terminal.hpp"

namespace pando::runtime {
namespace {

constexpr std::uint64_t most_seed = INT64_MAX / 2;
constexpr std::size_t most_shown = 5;

void write_file(const std::string& path, std::string_view text) {
  if (!(std::ofstream(path) << text << std::flush)) {
    throw std::runtime_error(fmt::format("cannot write {}: {}", path, store::system_error_text()));
  }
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
    const sim::Showing outcome = sim::run_experiment(scenario, seed, arguments.has("--real"));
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
