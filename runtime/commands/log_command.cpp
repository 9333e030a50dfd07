#include <fmt/core.h>

#include "runtime/commands/data_commands.hpp"
#include "runtime/data_options.hpp"
#include "runtime/location.hpp"
#include "runtime/terminal.hpp"

namespace pando::runtime {
namespace {

std::string text_line(const store::Version& version) {
  std::string line = fmt::format("{}\t{}\t{}", count_of(version.number), iso_time(version.time),
                                 version.root ? version.root->hex() : "removed");
  if (store::placement_of(version.fields) != store::Placement::ring) {
    line.append("\t").append(word_for(store::placement_of(version.fields)));
  }
  return store::is_encrypted(version) ? line + "\tencrypted" : line;
}

ExitStatus log(const Arguments& arguments) {
  const std::string name = document_name(arguments.operands.front());
  const auto database = open_database(arguments, store::Store::Mode::existing);
  const std::vector<store::Version> history = database->checkout()->history(name);
  if (history.empty()) {
    throw std::runtime_error("there is no document " + name);
  }
  Listing listing(arguments.has("--json"));
  for (const store::Version& version : history) {
    listing.add(listing.is_json() ? json_of(version) : text_line(version));
  }
  listing.finish();
  return ExitStatus::done;
}

}  // namespace

Command log_command() {
  return {.name = "log",
          .summary = "List the versions of a document, oldest first",
          .operands = "NAME",
          .least_operands = 1,
          .most_operands = 1,
          .options = with_location({{"--json", "", "Answer in JSON"}}),
          .example = "pando log /plays/hamlet.xml --db library",
          .run = log};
}

}  // namespace pando::runtime
