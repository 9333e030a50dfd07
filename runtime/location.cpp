#include "runtime/location.hpp"

#include <algorithm>
#include <cstdlib>

#include "index/database/embedded_database.hpp"
#include "xquery/model/column.hpp"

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
  options.push_back(tls_option());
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

std::vector<actors::Address> parse_addresses(std::string_view option, std::string_view text) {
  try {
    return actors::Address::parse_list(text);
  } catch (const std::invalid_argument& fault) {
    throw UsageError(fmt::format("{}: {}", option, fault.what()));
  }
}

Option allow_call_option() {
  return {"--allow-call", "URL-PREFIX", "Let active documents call the URLs under this", true};
}

std::vector<std::string> allowed_calls(const Arguments& arguments) {
  std::vector<std::string> prefixes = arguments.values("--allow-call");
  try {
    active::Gateway trial;
    std::ranges::for_each(prefixes, std::bind_front(&active::Gateway::allow, &trial));
  } catch (const std::invalid_argument& fault) {
    throw UsageError(fmt::format("--allow-call: {}", fault.what()));
  }
  return prefixes;
}

Option tls_option() {
  return {"--tls", "DIR", "The credentials for a network with TLS, as pando certs makes them"};
}

std::optional<actors::Credentials> credentials(const Arguments& arguments, actors::Role usual) {
  const std::optional<std::string> folder =
      arguments.has("--tls") ? arguments.value("--tls") : environment_variable("PANDO_TLS");
  return folder ? std::optional(actors::Credentials::load(*folder, usual)) : std::nullopt;
}

std::unique_ptr<actors::Client> connect(const Arguments& arguments, actors::Role usual) {
  const std::optional<std::string> addresses = peer_addresses(arguments);
  if (!addresses) {
    throw UsageError("give --peer HOST:PORT, or set PANDO_PEER");
  }
  return std::make_unique<actors::Client>(parse_addresses("--peer", *addresses),
                                          credentials(arguments, usual));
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
  const std::vector<std::string> prefixes = allowed_calls(arguments);
  if (peer_addresses(arguments)) {
    if (!prefixes.empty()) {
      throw UsageError("peers make the calls, so --allow-call is for pando node, or with --db");
    }
    GrowableMemory::spill_to(environment_variable("TMPDIR").value_or("/var/tmp"));
    return connect(arguments);
  }
  auto folder = std::make_unique<store::EmbeddedDatabase>(database_folder(arguments), mode);
  for (const std::string& prefix : prefixes) {
    folder->gateway().allow(prefix);
  }
  return folder;
}

}  // namespace pando::runtime
