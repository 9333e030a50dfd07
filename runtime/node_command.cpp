#include <algorithm>
#include <charconv>

#include <sys/resource.h>

#include "actors/node.hpp"
#include "runtime/network_database.hpp"
#include "runtime/peer_commands.hpp"
#include "runtime/signals.hpp"
#include "runtime/terminal.hpp"
#include "xquery/model/error.hpp"

namespace pando::runtime {
namespace {

constexpr std::uint32_t most_replicas = 15;
constexpr std::size_t longest_name = 63;

std::optional<actors::Address> address(const Arguments& arguments, std::string_view option) {
  const std::optional<std::string> text = arguments.value(option);
  if (!text) {
    return std::nullopt;
  }
  const std::vector<actors::Address> addresses = parse_addresses(option, *text);
  if (addresses.size() > 1) {
    throw UsageError(fmt::format("{} takes one address", option));
  }
  return addresses.front();
}

/// A name may stand for the host in a URI.
std::optional<std::string> peer_name(const Arguments& arguments) {
  const auto allowed = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '-' || c == '_' || c == '.';
  };
  std::optional<std::string> name = arguments.value("--name");
  if (name &&
      (name->empty() || name->size() > longest_name || !std::ranges::all_of(*name, allowed))) {
    throw UsageError(
        fmt::format("--name takes up to {} letters, digits, '-', '_' and '.', not '{}'",
                    longest_name, excerpt(*name)));
  }
  return name;
}

std::optional<std::uint64_t> quota(const Arguments& arguments) {
  const std::optional<std::string> text = arguments.value("--quota");
  if (!text) {
    return std::nullopt;
  }
  std::uint64_t number = 0;
  std::string unit = std::from_chars(text->data(), text->data() + text->size(), number).ptr;
  std::ranges::transform(unit, unit.begin(), [](unsigned char c) { return std::toupper(c); });
  for (unsigned power = 0; power < 5 && number > 0; ++power) {
    const std::string letter = power == 0 ? "" : std::string(1, "KMGT"[power - 1]);
    const bool matches = unit == letter || unit == letter + "B" || unit == letter + "IB";
    if (matches && number <= UINT64_MAX >> 10 * power) {
      return number << 10 * power;
    }
  }
  throw UsageError(
      fmt::format("--quota takes a size such as 500M or 20G, not '{}'", excerpt(*text)));
}

actors::NodeOptions node_options(const Arguments& arguments) {
  actors::NodeOptions options{arguments.value("--db").value_or(""),
                              address(arguments, "--listen").value_or(actors::Address{"127.0.0.1"}),
                              address(arguments, "--advertise"),
                              {peer_name(arguments), {}, replicas(arguments)},
                              quota(arguments)};
  if (options.folder.empty()) {
    throw UsageError("a peer needs a folder: give --db DIR");
  }
  if (!options.listen.loopback() && !arguments.has("--insecure")) {
    throw UsageError(
        fmt::format("anyone who can reach {} could read and change all data, as peers have no TLS: "
                    "listen on 127.0.0.1, or give --insecure on a network that you trust",
                    options.listen.text()));
  }
  if (const std::optional<std::string> seeds = arguments.value("--join")) {
    options.peer.seeds = parse_addresses("--join", *seeds);
  }
  return options;
}

/// Each client and each other peer takes a socket.
void raise_descriptor_limit() {
  if (rlimit limit{}; getrlimit(RLIMIT_NOFILE, &limit) == 0) {
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
  }
}

ExitStatus node(const Arguments& arguments) {
  const actors::NodeOptions options = node_options(arguments);
  raise_descriptor_limit();
  const Signals signals;
  actors::Node peer(options);
  try {
    print(fmt::format("ready {}\n", peer.start([&] { signals.check(); }).text()));
    while (true) {
      signals.wait();
    }
  } catch (const StopRequested&) {
    return ExitStatus::done;
  }
}

}  // namespace

Option replicas_option() {
  return {"--replicas", "N", "Copies of each document (3); fixed when a network is founded"};
}

std::optional<std::uint32_t> replicas(const Arguments& arguments) {
  return arguments.number("--replicas", 1, most_replicas);
}

Command node_command() {
  return {
      .name = "node",
      .summary = "Run a peer until it is interrupted",
      .options = {{"--db", "DIR", "The folder for its identity and its share of the data"},
                  {"--listen", "HOST:PORT", "Where to listen (127.0.0.1:0); 0 is any free port"},
                  {"--join", "HOST:PORT,...", "Join the network of these peers"},
                  {"--name", "NAME", "What listings and messages call it"},
                  replicas_option(),
                  {"--quota", "SIZE", "The most that it stores, such as 500M or 20G"},
                  {"--advertise", "HOST:PORT", "Where other peers reach it, if not there"},
                  {"--insecure", "", "Allow listening beyond loopback, with no protection"}},
      .example = "pando node --db p2 --listen 127.0.0.1:7402 --join 127.0.0.1:7401",
      .run = node};
}

}  // namespace pando::runtime
