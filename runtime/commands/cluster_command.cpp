#include <list>

#include <fmt/core.h>

#include "runtime/child_process.hpp"
#include "runtime/commands/peer_commands.hpp"
#include "runtime/location.hpp"
#include "runtime/signals.hpp"
#include "runtime/terminal.hpp"

namespace pando::runtime {
namespace {

constexpr std::uint64_t most_peers = 64;
constexpr std::string_view ready_word = "ready ";

struct LocalPeer {
  LocalPeer(std::string peer_name, std::vector<std::string> arguments)
      : name(std::move(peer_name)), process(std::move(arguments)) {}

  std::string name;
  ChildProcess process;
};

std::vector<std::string> node_arguments(const Arguments& arguments, const std::string& name,
                                        std::uint64_t port, const std::string& seeds) {
  std::vector<std::string> words{"node", fmt::format("--db={}/{}", *arguments.value("--db"), name),
                                 "--name=" + name, fmt::format("--listen=127.0.0.1:{}", port)};
  if (const auto copies = replicas(arguments)) {
    words.push_back(fmt::format("--replicas={}", *copies));
  }
  for (const std::string& prefix : allowed_calls(arguments)) {
    words.push_back("--allow-call=" + prefix);
  }
  words.push_back(seeds.empty() ? "--http=" + arguments.value("--http").value_or("127.0.0.1:0")
                                : "--join=" + seeds);
  return words;
}

/// Returns when no peer is left. One may be killed to see what happens, so the others go on.
void supervise(std::list<LocalPeer>& peers, const Signals& signals) {
  while (!peers.empty()) {
    peers.remove_if([](LocalPeer& peer) {
      if (peer.process.ended()) {
        warn(fmt::format("pando: {} has ended with status {}", peer.name,
                         peer.process.exit_status()));
      }
      return peer.process.ended();
    });
    if (!peers.empty()) {
      signals.wait();
    }
  }
}

ExitStatus cluster(const Arguments& arguments) {
  const std::uint64_t count = whole_number("cluster", arguments.operands.front(), 1, most_peers);
  const std::optional<std::uint64_t> first_port = arguments.number("--port", 1, 65536 - count);
  if (arguments.value("--db").value_or("").empty()) {
    throw UsageError("the peers need a folder: give --db DIR");
  }

  const Signals signals;
  std::list<LocalPeer> peers;
  try {
    std::string addresses;
    std::string ready;
    for (std::uint64_t i = 0; i < count; ++i) {
      const std::string name = fmt::format("p{}", i + 1);
      const std::uint64_t port = first_port ? *first_port + i : 0;
      LocalPeer& peer = peers.emplace_back(name, node_arguments(arguments, name, port, addresses));
      const std::optional<std::string> line = peer.process.read_line([&] { signals.check(); });
      if (!line || !line->starts_with(ready_word)) {
        throw std::runtime_error(name + " did not start");
      }
      addresses += (i == 0 ? "" : ",") + line->substr(ready_word.size());
      warn(fmt::format("{} is process {}", name, peer.process.id()));
      ready += *line + "\n";
    }
    const std::string http = peers.front().process.read_line([&] { signals.check(); }).value_or("");
    // All at once, so that whoever reads the first line finds the whole network.
    print(ready);
    warn(fmt::format(
        "To use them: export PANDO_PEER={}\n{}\nCtrl-C stops them.", addresses,
        console_line(http.substr(http.find(' ') + 1), arguments.value("--db").value() + "/p1")));
    supervise(peers, signals);
    return ExitStatus::failed;
  } catch (const StopRequested&) {
    for (LocalPeer& peer : peers) {
      peer.process.terminate();
    }
    return ExitStatus::done;
  }
}

}  // namespace

Command cluster_command() {
  return {.name = "cluster",
          .summary = "Run some local peers until interrupted, for trying Pando out",
          .operands = "N",
          .least_operands = 1,
          .most_operands = 1,
          .options = {{"--db", "DIR", "The folder that takes a folder for each peer"},
                      {"--port", "N", "The first peer's port, which the others follow; else any"},
                      {"--http", "HOST:PORT",
                       "Where the first serves HTTP and the console; else any port"},
                      replicas_option(),
                      allow_call_option()},
          .example = "pando cluster 3 --db grove",
          .run = cluster};
}

}  // namespace pando::runtime
