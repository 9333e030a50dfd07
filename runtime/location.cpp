#include "runtime/location.hpp"

#include <cstdlib>

#include "index/database/embedded_database.hpp"
#include "runtime/network_database.hpp"

namespace pando::runtime {
namespace {

/// An empty variable counts as not set.
std::optional<std::string> environment_variable(const char* name) {
  const char* const value = std::getenv(name);
  return value == nullptr || *value == '\0' ? std::nullopt : std::optional<std::string>(value);
}

}  // namespace

std::vector<Option> with_location(std::vector<Option> options) {
  options.push_back({"--db", "DIR", "Work on the database in this folder"});
  options.push_back(
      {"--peer", "HOST:PORT,...", "Work on a network, through the first that answers"});
  return options;
}

std::optional<std::string> peer_addresses(const Arguments& arguments) {
  if (arguments.has("--db") && arguments.has("--peer")) {
    throw UsageError("give --db or --peer, not both");
  }
  if (arguments.has("--db") || arguments.has("--peer")) {
    return arguments.value("--peer");
  }
  return environment_variable("PANDO_PEER");
}

std::string database_folder(const Arguments& arguments) {
  std::string folder =
      arguments.value("--db").value_or(environment_variable("PANDO_DB").value_or("./pando.db"));
  if (folder.empty()) {
    throw UsageError("--db needs a folder");
  }
  return folder;
}

std::unique_ptr<store::Database> open_database(const Arguments& arguments,
                                               store::Store::Mode mode) {
  if (const std::optional<std::string> addresses = peer_addresses(arguments)) {
    return open_network_database(parse_addresses("--peer", *addresses));
  }
  return std::make_unique<store::EmbeddedDatabase>(database_folder(arguments), mode);
}

}  // namespace pando::runtime
