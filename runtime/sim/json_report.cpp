#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "runtime/sim/figures.hpp"
#include "runtime/sim/report.hpp"
#include "runtime/terminal.hpp"

namespace pando::sim {
namespace {

using runtime::json_string;

std::string json(std::optional<double> number) {
  return number ? fmt::format("{}", std::round(*number * 1000) / 1000) : "null";
}

std::string json(Time time) {
  return json(std::chrono::duration<double, std::milli>(time).count());
}

std::string json(const std::optional<actors::Usage>& usage) {
  return usage ? fmt::format(R"("messages": {}, "bytes": {})", usage->messages, usage->bytes)
               : R"("messages": null, "bytes": null)";
}

std::string json(const Figures& it) {
  return fmt::format(R"("{}": {{"count": {}, "failed": {}, "p50_ms": {}, "p99_ms": {}, )"
                     R"("longest_ms": {}, "hops": {}, "messages": {}, "bytes": {}}})",
                     it.action, it.count, it.failed, json(it.p50_ms), json(it.p99_ms),
                     json(it.longest_ms), json(it.hops), json(it.messages), json(it.bytes));
}

std::string json(const Operation& it) {
  return fmt::format(
      R"({{"id": {}, "action": "{}", "start_ms": {}, "ms": {}, "hops": {}, {}, "failure": {}}})",
      it.id, action_names.at(static_cast<std::size_t>(it.action)), json(it.start),
      json(it.end - it.start), json(std::optional<double>(hops_of(it))), json(it.usage),
      it.failure.empty() ? "null" : json_string(it.failure));
}

std::string json(const std::pair<Time, std::string>& fault) {
  return fmt::format(R"({{"ms": {}, "what": {}}})", json(fault.first), json_string(fault.second));
}

std::string json(const std::string& text) {
  return json_string(text);
}

template <class T>
std::string joined(const std::vector<T>& values) {
  std::string text;
  for (const T& value : values) {
    text.append(text.empty() ? "" : ", ").append(json(value));
  }
  return text;
}

}  // namespace

std::string json_report(const Outcome& outcome, std::uint64_t seed, bool in_full) {
  const std::optional<double> memory =
      outcome.memory.empty() ? std::nullopt
                             : std::optional(static_cast<double>(outcome.memory.back()));
  std::string text = fmt::format(
      R"({{"seed": {}, "passed": {}, "violations": [{}], "actions": {{{}}}, "upkeep": {{{}}}, )"
      R"("members": {}, "fullest_peer": {}, "moved_shares": {}, "memory_bytes": {}, )"
      R"("memory_growth": {}, "answered_by_views": {})",
      seed, outcome.violations.empty(), joined(outcome.violations), joined(figures_of(outcome)),
      json(outcome.upkeep), outcome.members, json(outcome.fullest_peer), json(outcome.moved_shares),
      json(memory), json(memory_growth(outcome)),
      std::ranges::count(outcome.operations, true, &Operation::used_view));
  if (in_full) {
    text += fmt::format(R"(, "faults": [{}], "operations": [{}])", joined(outcome.faults),
                        joined(outcome.operations));
  }
  return text + "}\n";
}

}  // namespace pando::sim
