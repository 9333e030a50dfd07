#include "index/paths/path_pattern.hpp"
#include "runtime/commands/data_commands.hpp"
#include "runtime/data_options.hpp"
#include "runtime/location.hpp"
#include "runtime/terminal.hpp"

namespace pando::runtime {
namespace {

std::string checked_pattern(const std::string& typed) {
  try {
    return paths::PathPattern(typed).text();
  } catch (const std::invalid_argument& fault) {
    throw UsageError(fault.what());
  }
}

/// Makes entries of a JSON listing of the lines, which may come in any pieces.
class JsonLines {
public:
  void take(std::string_view bytes) {
    pending_ += bytes;
    std::string_view rest = pending_;
    for (std::size_t end = 0; (end = rest.find('\n')) != rest.npos; rest.remove_prefix(end + 1)) {
      const std::size_t tab = rest.find('\t');
      listing_.add(fmt::format(R"({{"name": {}, "path": {}}})", json_string(rest.substr(0, tab)),
                               json_string(rest.substr(tab + 1, end - tab - 1))));
    }
    pending_.erase(0, pending_.size() - rest.size());
  }
  void finish() { listing_.finish(); }

private:
  std::string pending_;
  Listing listing_{true};
};

ExitStatus list_paths(const Arguments& arguments) {
  const auto start = std::chrono::steady_clock::now();
  const std::string pattern = checked_pattern(arguments.operands.front());
  const auto database = open_database(arguments, store::Store::Mode::existing);
  JsonLines json;
  store::QueryOutput output{print, warn};
  if (arguments.has("--json")) {
    output.write = std::bind_front(&JsonLines::take, &json);
  }
  const store::Statistics statistics = database->paths(pattern, output);
  if (arguments.has("--json")) {
    json.finish();
  }
  if (arguments.has("--stats")) {
    print_statistics(statistics, start);
  }
  return ExitStatus::done;
}

}  // namespace

Command paths_command() {
  return {.name = "paths",
          .summary = "List the paths in stored documents that match a pattern",
          .operands = "PATTERN",
          .least_operands = 1,
          .most_operands = 1,
          .options =
              with_location({{"--json", "", "Give name and path, as JSON"}, statistics_option()}),
          .example = "pando paths 'ACT//SPEECH/*' --db library",
          .run = list_paths};
}

}  // namespace pando::runtime
