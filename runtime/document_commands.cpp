#include <algorithm>
#include <ctime>

#include "index/store/name.hpp"
#include "runtime/data_commands.hpp"
#include "runtime/location.hpp"
#include "runtime/terminal.hpp"
#include "xquery/formats/serializer.hpp"

namespace pando::runtime {
namespace {

constexpr std::size_t listing_buffer_bytes = 64 << 10;

std::string document_name(std::string_view typed) {
  std::string name = store::normalize_name(typed);
  store::check_name(name.empty() ? typed : name);
  return name;
}

ExitStatus get(const Arguments& arguments) {
  const auto start = std::chrono::steady_clock::now();
  std::optional<store::VersionNumber> version;
  if (const auto number = arguments.number("--version", 1, UINT64_MAX)) {
    version = store::VersionNumber{*number};
  }
  const std::string name = document_name(arguments.operands.front());
  const auto database = open_database(arguments, store::Store::Mode::existing);
  const TableRef table = database->get(name, version);
  if (!table) {
    warn(version
             ? fmt::format("pando: there is no document {} at version {}", name, count_of(*version))
             : fmt::format("pando: there is no document {}", name));
    return ExitStatus::failed;
  }
  SerializationOptions options;
  options.indent = arguments.has("--indent");
  Serializer serializer(options, Framing::lines, print);
  serializer.item(root_of(table));
  serializer.finish();
  if (arguments.has("--stats")) {
    print_statistics(database->statistics(), start);
  }
  return ExitStatus::done;
}

std::string iso_time(std::int64_t milliseconds) {
  const std::time_t seconds = milliseconds / 1000;
  std::tm time{};
  gmtime_r(&seconds, &time);
  std::array<char, 32> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%FT%TZ", &time)};
}

std::string json_object(const store::Binding& binding) {
  const store::Version& version = binding.version;
  return fmt::format(R"({{"name": {}, "version": {}, "hash": "{}", "time": "{}"}})",
                     json_string(binding.name), count_of(version.number),
                     version.root.value().hex(), iso_time(version.time));
}

ExitStatus ls(const Arguments& arguments) {
  const std::string prefix =
      store::normalize_name(arguments.operands.empty() ? "" : arguments.operands.front());
  const auto bindings = open_database(arguments, store::Store::Mode::existing)->list(prefix);
  const bool json = arguments.has("--json");
  std::string text = json ? "[" : "";
  for (const store::Binding& binding : bindings) {
    if (json) {
      text.append("\n  ").append(json_object(binding));
      text.append(&binding == &bindings.back() ? "\n" : ",");
    } else {
      text.append(binding.name).append("\n");
    }
    if (text.size() >= listing_buffer_bytes) {
      print(std::exchange(text, {}));
    }
  }
  print(json ? text + "]\n" : text);
  return ExitStatus::done;
}

ExitStatus rm(const Arguments& arguments) {
  const std::optional<store::VersionNumber> expected = expected_version(arguments);
  std::vector<std::string> names;
  for (const std::string& typed : arguments.operands) {
    names.push_back(document_name(typed));
  }
  std::ranges::sort(names);
  names.erase(std::unique(names.begin(), names.end()), names.end());
  std::vector<store::Write> removals;
  for (const std::string& name : names) {
    removals.push_back({name, std::nullopt, expected});
  }
  const std::vector<store::WriteResult> results =
      open_database(arguments, store::Store::Mode::existing)->write(std::move(removals));
  ExitStatus status = ExitStatus::done;
  for (std::size_t index = 0; index < names.size(); ++index) {
    if (!results[index].changed) {
      warn(fmt::format("pando: there is no document {}", names[index]));
      status = ExitStatus::failed;
    }
  }
  return status;
}

}  // namespace

Option statistics_option() {
  return {"--stats", "", "End standard error with the costs, as JSON"};
}

Option if_version_option() {
  return {"--if-version", "N", "Only if the document is at this version; 0: only if it is absent"};
}

std::optional<store::VersionNumber> expected_version(const Arguments& arguments) {
  const std::optional<std::uint64_t> number = arguments.number("--if-version", 0, UINT64_MAX);
  return number ? std::optional(store::VersionNumber{*number}) : std::nullopt;
}

Command get_command() {
  return {.name = "get",
          .summary = "Print a stored document",
          .operands = "NAME",
          .least_operands = 1,
          .most_operands = 1,
          .options = with_location({{"--version", "N", "An earlier version; they count from 1"},
                                    {"--indent", "", "Indent the document"},
                                    statistics_option()}),
          .example = "pando get /plays/hamlet.xml --db library",
          .run = get};
}

Command ls_command() {
  return {.name = "ls",
          .summary = "List the stored documents",
          .operands = "[/PREFIX]",
          .most_operands = 1,
          .options = with_location({{"--json", "", "Give name, version, hash and time, as JSON"}}),
          .example = "pando ls /plays --db library",
          .run = ls};
}

Command rm_command() {
  return {.name = "rm",
          .summary = "Remove documents; their earlier versions stay",
          .operands = "NAME...",
          .least_operands = 1,
          .most_operands = Command::any_number,
          .options = with_location({if_version_option()}),
          .example = "pando rm /plays/hamlet.xml --db library",
          .run = rm};
}

}  // namespace pando::runtime
