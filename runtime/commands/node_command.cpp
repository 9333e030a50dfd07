#include <algorithm>
#include <sstream>

#include <sys/resource.h>
#include <unistd.h>

#include "actors/node.hpp"
#include "actors/peer_rules.hpp"
#include "runtime/commands/peer_commands.hpp"
#include "runtime/configuration.hpp"
#include "runtime/http/server.hpp"
#include "runtime/http/tokens.hpp"
#include "runtime/location.hpp"
#include "runtime/signals.hpp"
#include "runtime/terminal.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/number_text.hpp"

namespace pando::runtime {
namespace {

constexpr std::chrono::seconds usual_drain{10};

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

std::optional<std::string> peer_name(const Arguments& arguments) {
  std::optional<std::string> name = arguments.value("--name");
  if (name && !actors::is_peer_name(*name)) {
    throw UsageError(
        fmt::format("--name takes up to {} letters, digits, '-', '_' and '.', not '{}'",
                    actors::longest_peer_name, excerpt(*name)));
  }
  return name;
}

/// `cpu=0.5,in=1`.
store::Weights weights(const Arguments& arguments) {
  store::Weights weights;
  const std::map<std::string, double*> named{
      {"cpu", &weights.cpu}, {"space", &weights.space}, {"in", &weights.in}, {"out", &weights.out}};
  std::istringstream text(arguments.value("--weights").value_or(""));
  for (std::string part; std::getline(text, part, ',');) {
    const std::size_t equals = std::min(part.find('='), part.size());
    const auto weight = named.find(part.substr(0, equals));
    const double value =
        parse_floating<double>(part.substr(std::min(equals + 1, part.size()))).value_or(-1);
    if (weight == named.end() || !(value >= 0 && value <= 1)) {
      throw UsageError(fmt::format(
          "--weights takes cpu, space, in and out from 0 to 1, as in cpu=0.1,in=1, not '{}'",
          excerpt(part)));
    }
    *weight->second = value;
  }
  return weights;
}

actors::NodeOptions node_options(const Arguments& arguments) {
  actors::NodeOptions options{arguments.value("--db").value_or(""),
                              address(arguments, "--listen").value_or(actors::Address{"127.0.0.1"}),
                              address(arguments, "--advertise"),
                              {peer_name(arguments), {}, replicas(arguments)},
                              arguments.size("--quota"),
                              credentials(arguments, actors::Role::peer),
                              [] { kill(getpid(), SIGTERM); },
                              allowed_calls(arguments),
                              weights(arguments)};
  if (options.folder.empty()) {
    throw UsageError("a peer needs a folder: give --db DIR");
  }
  if (!options.listen.loopback() && !options.credentials && !arguments.has("--insecure")) {
    throw UsageError(fmt::format(
        "anyone who can reach {} could read and change all data: give --tls (see pando certs), "
        "listen on 127.0.0.1, or give --insecure on a network that you trust",
        options.listen.text()));
  }
  if (options.credentials && !options.credentials->can_serve) {
    throw UsageError(fmt::format("{} holds a client's credentials, and a node needs a peer's",
                                 options.credentials->folder));
  }
  actors::PeerOptions& peer = options.peer;
  peer.view_senders = arguments.number("--view-senders", 1, 1024).value_or(peer.view_senders);
  peer.repair_rate = arguments.size("--repair-rate").value_or(peer.repair_rate);
  peer.repair_after = arguments.time("--repair-after").value_or(peer.repair_after);
  if (peer.repair_after.count() == 0 || peer.repair_after > std::chrono::years(1)) {
    throw UsageError("--repair-after takes more than 0 seconds, and at most a year's");
  }
  if (const std::optional<std::string> seeds = arguments.value("--join")) {
    options.peer.seeds = parse_addresses("--join", *seeds);
  }
  return options;
}

ExitStatus node(const Arguments& typed) {
  const Arguments arguments = configured(typed, node_command().options);
  const actors::NodeOptions options = node_options(arguments);
  const std::optional<http::ServerOptions> http_options = http::ServerOptions::of(arguments);
  const std::chrono::milliseconds drain = arguments.time("--drain").value_or(usual_drain);
  raise_descriptor_limit();
  const Signals signals;
  actors::Node peer(options);
  const auto server = http_options ? std::make_unique<http::Server>(*http_options) : nullptr;
  try {
    const actors::Address listening = peer.start([&] { signals.check(); });
    if (server) {
      server->start(peer.client());
    }
    print(fmt::format("ready {}\n{}", listening.text(),
                      server ? fmt::format("http {}\n", server->url()) : ""));
    // A log is no place for a token.
    if (server && isatty(STDOUT_FILENO) == 1 && isatty(STDERR_FILENO) == 1) {
      warn(console_line(server->url(), options.folder));
    }
    while (true) {
      signals.wait();
    }
  } catch (const StopRequested& stop) {
    if (stop.signal == SIGINT) {
      return ExitStatus::done;
    }
  }
  try {
    peer.drain(drain, [&] { signals.check(); });
  } catch (const StopRequested&) {
    // A second signal does not wait.
  }
  return ExitStatus::done;
}

}  // namespace

void raise_descriptor_limit() {
  if (rlimit limit{}; getrlimit(RLIMIT_NOFILE, &limit) == 0) {
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
  }
}

Option replicas_option() {
  return {"--replicas", "N", "Copies of each document (3); fixed when a network is founded"};
}

std::optional<std::uint32_t> replicas(const Arguments& arguments) {
  return arguments.number("--replicas", 1, actors::most_replicas);
}

std::string console_line(const std::string& url, const std::string& folder) {
  return fmt::format("The console: {}/#token={}", url, http::Tokens::in(folder).writer);
}

Command node_command() {
  Command command{
      .name = "node",
      .summary = "Run a peer until it is interrupted",
      .options = {{"--config", "FILE", "Take the options that are not given from this TOML file"},
                  {"--db", "DIR", "The folder for its identity and its share of the data"},
                  {"--listen", "HOST:PORT", "Where to listen (127.0.0.1:0); 0 is any free port"},
                  {"--join", "HOST:PORT,...", "Join the network of these peers"},
                  {"--name", "NAME", "What listings and messages call it"},
                  replicas_option(),
                  {"--quota", "SIZE", "The most that it stores, such as 500M or 20G"},
                  {"--advertise", "HOST:PORT", "Where other peers reach it, if not there"},
                  {"--repair-after", "SECONDS", "Replace a peer that is silent this long (30)"},
                  {"--repair-rate", "SIZE", "Copy at most this much a second for repairs (64M)"},
                  {"--view-senders", "N", "Take tuples for views from this many peers at once (8)"},
                  {"--drain", "SECONDS", "How long running work may go on after SIGTERM (10)"},
                  allow_call_option(),
                  {"--weights", "NAME=W,...",
                   "How dear its cpu (0.01), space (0.1), in and out (1) are"},
                  tls_option(),
                  {"--insecure", "", "Allow listening beyond loopback without TLS"}},
      .example = "pando node --db p2 --listen 127.0.0.1:7402 --join 127.0.0.1:7401",
      .run = node,
      .is_daemon = true};
  std::ranges::move(http::server_options(), std::back_inserter(command.options));
  return command;
}

}  // namespace pando::runtime
