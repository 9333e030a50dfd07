#include <algorithm>

#include "index/store/name.hpp"
#include "runtime/commands/data_commands.hpp"
#include "runtime/data_options.hpp"
#include "runtime/location.hpp"
#include "runtime/terminal.hpp"
#include "xquery/formats/serializer.hpp"

namespace pando::runtime {
namespace {

ExitStatus get(const Arguments& arguments) {
  const auto start = std::chrono::steady_clock::now();
  const std::optional<store::VersionNumber> version = chosen_version(arguments);
  const std::string name = document_name(arguments.operands.front());
  const auto key = key_of(arguments);
  const auto database = open_database(arguments, store::Store::Mode::existing);
  std::shared_ptr<store::Checkout> checkout = database->checkout();
  const TableRef table = store::read_table(*checkout, document_at(*checkout, name, version), key);
  store::Statistics statistics{.documents_read = 1};
  // Whoever reads the output may be slow, and need not keep a snapshot open.
  std::exchange(checkout, nullptr)->count(statistics);
  SerializationOptions options;
  options.indent = arguments.has("--indent");
  Serializer serializer(options, Framing::lines, print);
  serializer.item(root_of(table));
  serializer.finish();
  if (arguments.has("--stats")) {
    print_statistics(statistics, start);
  }
  return ExitStatus::done;
}

ExitStatus ls(const Arguments& arguments) {
  const std::string prefix =
      store::normalize_name(arguments.operands.empty() ? "" : arguments.operands.front());
  Listing listing(arguments.has("--json"));
  const auto database = open_database(arguments, store::Store::Mode::existing);
  database->checkout()->list(prefix, [&listing](const store::Binding& binding) {
    listing.add(listing.is_json() ? json_of(binding) : binding.name);
  });
  listing.finish();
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
  store::Statistics cost;
  const std::vector<store::WriteResult> results =
      open_database(arguments, store::Store::Mode::existing)->write(std::move(removals), cost);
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

Command get_command() {
  return {.name = "get",
          .summary = "Print a stored document",
          .operands = "NAME",
          .least_operands = 1,
          .most_operands = 1,
          .options = with_location({{"--version", "N", "An earlier version; they count from 1"},
                                    {"--indent", "", "Indent the document"},
                                    key_option(),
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
