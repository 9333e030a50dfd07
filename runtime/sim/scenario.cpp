#include "runtime/sim/scenario.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "actors/peer_rules.hpp"
#include "runtime/toml_file.hpp"
#include "xquery/model/error.hpp"

namespace pando::sim {
namespace {

constexpr double most_seconds = 86'400;
constexpr std::size_t most_file_bytes = 64 << 10;

/// Reads the keys of one table, and refuses any that is not asked for.
class Keys {
public:
  Keys(const toml::node* node, const std::string& path) : path_(path) {
    if (node != nullptr && !node->is_table()) {
      refuse(*node, "a table is expected here");
    }
    table_ = node != nullptr ? node->as_table() : nullptr;
  }

  const toml::node* take(std::string_view key) {
    known_.push_back(key);
    return table_ != nullptr ? table_->get(key) : nullptr;
  }

  std::optional<double> number(std::string_view key, double least, double most) {
    const toml::node* const node = take(key);
    return node != nullptr ? std::optional(number_in(*node, key, least, most)) : std::nullopt;
  }

  std::optional<std::vector<double>> numbers(std::string_view key, double least, double most) {
    const toml::node* const node = take(key);
    if (node == nullptr) {
      return std::nullopt;
    }
    if (!node->is_array() || node->as_array()->empty()) {
      return std::vector{number_in(*node, key, least, most)};
    }
    std::vector<double> values;
    for (const toml::node& member : *node->as_array()) {
      values.push_back(number_in(member, key, least, most));
    }
    return values;
  }

  std::size_t count(std::string_view key, std::size_t usual, double least, double most) {
    const std::optional<double> given = number(key, least, most);
    if (given && *given != std::floor(*given)) {
      refuse(*table_->get(key), fmt::format("'{}' takes a whole number", key));
    }
    return given ? static_cast<std::size_t>(*given) : usual;
  }

  bool flag(std::string_view key) {
    const toml::node* const node = take(key);
    if (node != nullptr && !node->is_boolean()) {
      refuse(*node, fmt::format("'{}' is true or false", key));
    }
    return node != nullptr && node->value_or(false);
  }

  /// Seconds, or two bounds on them.
  std::optional<Fault::Span> span(std::string_view key, double least) {
    const toml::node* const node = take(key);
    if (node == nullptr) {
      return std::nullopt;
    }
    const toml::array* const bounds = node->as_array();
    const bool is_pair = bounds != nullptr && bounds->size() == 2;
    const double low = number_in(is_pair ? bounds->front() : *node, key, least, most_seconds);
    const double high = number_in(is_pair ? bounds->back() : *node, key, low, most_seconds);
    return Fault::Span{duration_of(low), duration_of(high)};
  }

  Duration time(std::string_view key, Duration usual, double least) {
    const std::optional<double> seconds = number(key, least, most_seconds);
    return seconds ? duration_of(*seconds) : usual;
  }

  void finish() const {
    if (table_ == nullptr) {
      return;
    }
    for (const auto& [key, value] : *table_) {
      if (std::ranges::count(known_, key.str()) == 0) {
        refuse(value, fmt::format("there is no key '{}' here, only {}", excerpt(key.str()),
                                  fmt::join(known_, ", ")));
      }
    }
  }

  [[noreturn]] void refuse(const toml::node& node, std::string_view reason) const {
    throw std::runtime_error(fmt::format("{}:{}: {}", path_, node.source().begin.line, reason));
  }

private:
  static Duration duration_of(double seconds) { return Duration(std::llround(seconds * 1000)); }

  double number_in(const toml::node& node, std::string_view key, double least, double most) const {
    const std::optional<double> value = node.is_number() ? node.value<double>() : std::nullopt;
    if (!value || !(*value >= least && *value <= most)) {
      refuse(node, fmt::format("'{}' takes a number from {} to {}", key, least, most));
    }
    return *value;
  }

  const std::string& path_;
  const toml::table* table_ = nullptr;
  std::vector<std::string_view> known_;
};

actors::Weather read_weather(Keys keys) {
  actors::Weather weather;
  if (const std::optional<Fault::Span> delay = keys.span("delay", 0.001)) {
    weather = {delay->front(), delay->back()};
  }
  weather.loss = keys.number("loss", 0, 0.5).value_or(0);
  keys.finish();
  return weather;
}

Workload read_workload(Keys keys, const std::string& path) {
  Workload workload;
  workload.clients = keys.count("clients", workload.clients, 0, 256);
  workload.names = keys.count("names", workload.names, 1, 100'000);
  workload.documents = keys.count("documents", 0, 0, 1'000'000);
  workload.document_bytes = keys.count("document_bytes", 0, 0, 10'000'000);
  workload.scatter = keys.flag("scatter");
  workload.pause = keys.time("pause", workload.pause, 0);
  const toml::node* const given = keys.take("mix");
  Keys mix(given, path);
  for (std::size_t i = 0; i < action_names.size(); ++i) {
    const bool is_usual = i <= static_cast<std::size_t>(Action::query);
    workload.weights.at(i) =
        mix.count(action_names.at(i), given == nullptr && is_usual ? 1 : 0, 0, 1e6);
  }
  mix.finish();
  if (given != nullptr && std::ranges::max(workload.weights) == 0) {
    keys.refuse(*given, "'mix' needs an action with a weight above 0");
  }
  keys.finish();
  return workload;
}

PathWorkload read_path_workload(Keys keys) {
  PathWorkload workload;
  workload.paths = keys.count("paths", workload.paths, 10, 100'000);
  workload.searches = keys.count("searches", workload.searches, 1, 1'000'000);
  workload.zipf = keys.number("zipf", 0, 10).value_or(workload.zipf);
  workload.updates_a_search =
      keys.numbers("updates_a_search", 0, 100).value_or(workload.updates_a_search);
  keys.finish();
  return workload;
}

ViewWorkload read_view_workload(Keys keys, std::size_t peers) {
  ViewWorkload workload;
  workload.communities = keys.count("communities", 0, 0, static_cast<double>(peers));
  workload.documents = keys.count("documents", workload.documents, 1, 10'000);
  workload.document_bytes = keys.count("document_bytes", workload.document_bytes, 0, 10'000'000);
  workload.definitions = keys.count("definitions", 0, 0, 10'000);
  keys.finish();
  return workload;
}

SeriesWorkload read_series_workload(Keys keys) {
  SeriesWorkload workload;
  workload.points = keys.count("points", workload.points, 1, 100'000'000);
  workload.queries = keys.count("queries", workload.queries, 1, 100'000);
  workload.appends = keys.count("appends", workload.appends, 0, 100'000);
  workload.least_relief = keys.number("least_relief", 0, 1e6).value_or(0);
  keys.finish();
  return workload;
}

Fault read_fault(const toml::node& node, const std::string& path) {
  Keys keys(&node, path);
  const toml::node* const kind = keys.take("kind");
  const auto* const name = std::ranges::find(
      Fault::kind_names, kind != nullptr ? kind->value_or(std::string_view()) : std::string_view());
  if (name == Fault::kind_names.end()) {
    keys.refuse(node,
                fmt::format("a fault's kind is one of {}", fmt::join(Fault::kind_names, ", ")));
  }
  const Fault fault{static_cast<Fault::Kind>(name - Fault::kind_names.begin()),
                    keys.span("at", 0).value_or(Fault::Span()),
                    keys.span("lasts", 0).value_or(Fault::Span{Duration(1000), Duration(1000)}),
                    keys.span("every", 0.01), keys.count("peers", 1, 1, 1000)};
  keys.finish();
  return fault;
}

Bounds read_bounds(Keys keys) {
  const auto bound = [&keys](std::string_view key) { return keys.number(key, 0, 1e9); };
  const Bounds bounds{bound("failed_share"), bound("longest_seconds"), bound("mean_lookup_hops"),
                      bound("fullest_peer"), bound("moved_shares"),    bound("memory_growth")};
  keys.finish();
  return bounds;
}

}  // namespace

Scenario Scenario::read(const std::string& path) {
  const toml::table file = runtime::read_toml(path, most_file_bytes);
  if (file.empty()) {
    throw std::runtime_error(fmt::format("{}: the scenario is empty", path));
  }
  Keys keys(&file, path);
  Scenario scenario;
  scenario.peers = keys.count("peers", scenario.peers, 1, 1000);
  scenario.options.replicas =
      keys.count("replicas", actors::default_replicas, 1, actors::most_replicas);
  scenario.options.repair_after = keys.time("repair_after", scenario.options.repair_after, 0.1);
  scenario.options.broken_quorum = keys.flag("broken_quorum");
  scenario.warm_up = keys.time("warm_up", scenario.warm_up, 0);
  scenario.length = keys.time("seconds", scenario.length, 0);
  scenario.weather = read_weather({keys.take("network"), path});
  scenario.workload = read_workload({keys.take("workload"), path}, path);
  if (const toml::node* faults = keys.take("faults")) {
    if (!faults->is_array()) {
      keys.refuse(*faults, "each fault is a table headed [[faults]]");
    }
    for (const toml::node& fault : *faults->as_array()) {
      scenario.faults.push_back(read_fault(fault, path));
    }
  }
  if (const toml::node* paths = keys.take("path_index")) {
    scenario.path_workload = read_path_workload({paths, path});
    if (!scenario.faults.empty() || scenario.workload.clients == 0) {
      keys.refuse(*paths, "[path_index] needs clients, and takes no faults");
    }
  }
  if (const toml::node* views = keys.take("views")) {
    scenario.view_workload = read_view_workload({views, path}, scenario.peers);
    if (!scenario.faults.empty() || scenario.path_workload) {
      keys.refuse(*views, "[views] takes no faults, and no [path_index]");
    }
  }
  if (const toml::node* series = keys.take("series")) {
    scenario.series_workload = read_series_workload({series, path});
    if (!scenario.faults.empty() || scenario.path_workload || scenario.view_workload) {
      keys.refuse(*series, "[series] takes no faults, and no other experiment");
    }
  }
  scenario.bounds = read_bounds({keys.take("checks"), path});
  keys.finish();
  return scenario;
}

bool Scenario::has(Fault::Kind kind) const {
  return std::ranges::count(faults, kind, &Fault::kind) > 0;
}

}  // namespace pando::sim
