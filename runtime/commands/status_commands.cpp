#include <algorithm>

#include <fmt/format.h>

#include "index/active/ledger.hpp"
#include "runtime/commands/peer_commands.hpp"
#include "runtime/location.hpp"
#include "runtime/progress.hpp"
#include "runtime/terminal.hpp"

namespace pando::runtime {
namespace {

using actors::Member;
using actors::NetworkStatus;
using actors::PeerStatus;

ExitStatus peers(const Arguments& arguments) {
  const NetworkStatus network = connect(arguments)->status();
  const std::vector<Member>& members = network.roster.members;
  std::size_t name_width = 0;
  std::size_t address_width = 0;
  for (const Member& member : members) {
    name_width = std::max(name_width, member.name.size());
    address_width = std::max(address_width, member.address.text().size());
  }

  Listing listing(arguments.has("--json"));
  for (std::size_t i = 0; i < members.size(); ++i) {
    const std::optional<PeerStatus>& peer = network.peers.at(i);
    listing.add(listing.is_json()
                    ? '{' + json_members(members[i], peer) + '}'
                    : fmt::format("{:{}}  {:{}}  {}  {}{}", members[i].name, name_width,
                                  members[i].address.text(), address_width,
                                  actors::hex(members[i].id), state_of(members[i], peer),
                                  peer ? "  " + counted(peer->documents, "document") : ""));
  }
  listing.finish();
  return ExitStatus::done;
}

/// A line for each peer that is repairing.
std::vector<std::string> repairs_in(const NetworkStatus& network) {
  std::vector<std::string> lines;
  for (std::size_t i = 0; i < network.peers.size(); ++i) {
    if (const std::optional<PeerStatus>& peer = network.peers[i]; peer && peer->repair.at_work) {
      const actors::RepairStatus& repair = peer->repair;
      lines.push_back(
          fmt::format("{} has copied {} and {}{}", network.roster.members.at(i).name,
                      counted(repair.names, "name"), counted(repair.bytes, "byte"),
                      repair.obstacle.empty() ? "" : ", and waits: " + repair.obstacle));
    }
  }
  return lines;
}

/// None if they are out of reach, which the status shows anyway.
std::vector<std::string> failing_calls(actors::Client& client, const actors::Health& health,
                                       bool json) {
  std::vector<active::FailingCall> calls;
  try {
    if (health.unavailable == 0) {
      calls = active::failing_calls(*client.checkout());
    }
  } catch (const store::Unreachable&) {
    // A peer has been lost since the survey.
  }
  std::vector<std::string> lines;
  for (const auto& [document, call] : calls) {
    lines.push_back(
        json ? fmt::format(R"({{"document": {}, "call": {}, "failures": {}, "error": {}}})",
                           json_string(document), json_string(call.label), call.failures,
                           json_string(call.error))
             : fmt::format("{} in {} has failed {}: {}", call.label, document,
                           counted(call.failures, "time"), call.error));
  }
  return lines;
}

/// Returns once every range has all its copies.
void await_repairs(actors::Client& client) {
  std::atomic<std::uint64_t> left = 0;
  std::atomic<std::uint64_t> most = 0;
  const Progress progress("repair", "ranges", [&] {
    return Progress::Tally{most - std::min(most.load(), left.load()), most};
  });
  while (true) {
    const actors::Health health = client.status().health;
    left = std::max(health.under_replicated, health.unavailable);
    most = std::max(most.load(), left.load());
    if (left == 0) {
      return;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(250));
  }
}

ExitStatus status(const Arguments& arguments) {
  const std::unique_ptr<actors::Client> client = connect(arguments);
  if (arguments.has("--wait")) {
    await_repairs(*client);
  }
  const NetworkStatus network = client->status();
  const std::vector<Member>& members = network.roster.members;
  const auto asked = std::ranges::find(members, network.asked, &Member::id);
  if (asked == members.end()) {
    throw store::Unreachable("the peer is no member now: it is joining, or has left");
  }
  const std::optional<PeerStatus>& peer = network.peers.at(asked - members.begin());
  const auto reachable =
      std::ranges::count_if(network.peers, [](const auto& other) { return other.has_value(); });
  const actors::Health& health = network.health;
  const std::vector<std::string> repairs = repairs_in(network);
  const std::vector<std::string> calls = failing_calls(*client, health, arguments.has("--json"));

  if (arguments.has("--json")) {
    print(fmt::format(
        R"({{{}, "replicas": {}, "epoch": {}, "peers": {}, "reachable": {}, "complete": {}, )"
        R"("ranges": {}, "under_replicated": {}, "unavailable": {}, "repairing": {}, )"
        R"("failing_calls": [{}]}})"
        "\n",
        json_members(*asked, peer), network.roster.replicas, count_of(network.roster.epoch),
        members.size(), reachable, health.unavailable == 0, health.ranges, health.under_replicated,
        health.unavailable, repairs.size(), fmt::join(calls, ", ")));
    return ExitStatus::done;
  }
  const PeerStatus counts = peer.value_or(PeerStatus());
  print(fmt::format("peer       {}, {}\n", asked->label(), state_of(*asked, peer)));
  print(fmt::format("documents  {} held here\n", counts.documents));
  print(fmt::format("storage    {}{}\n", counted(counts.bytes, "byte"),
                    counts.quota ? fmt::format(", of a quota of {}", *counts.quota) : ""));
  print(fmt::format("queries    {} coordinated here, {} running here\n", counts.queries,
                    counted(counts.stages, "stage")));
  print(fmt::format("peers      {} of {} in reach\n", reachable, members.size()));
  print(fmt::format("replicas   {}\n", network.roster.replicas));
  print(fmt::format("data       {}\n",
                    health.unavailable == 0 ? "all in reach" : "partly out of reach"));
  print(fmt::format("ranges     {} of {} under-replicated, {} without a majority\n",
                    health.under_replicated, health.ranges, health.unavailable));
  for (const std::string& repair : repairs.empty() ? std::vector<std::string>{"none"} : repairs) {
    print(fmt::format("repair     {}\n", repair));
  }
  for (const std::string& call : calls) {
    print(fmt::format("call       {}\n", call));
  }
  return ExitStatus::done;
}

std::vector<Option> survey_options() {
  return {{"--peer", "HOST:PORT,...", "Ask the first of these that answers"},
          tls_option(),
          {"--json", "", "Answer in JSON"}};
}

/// What all peers have ever copied, and what the one that was asked stores.
Progress::Tally handed_over(const NetworkStatus& network) {
  Progress::Tally tally;
  for (std::size_t i = 0; i < network.peers.size(); ++i) {
    const PeerStatus peer = network.peers[i].value_or(PeerStatus());
    tally.done += peer.repair.bytes;
    tally.total += network.roster.members.at(i).id == network.asked ? peer.bytes : 0;
  }
  return tally;
}

ExitStatus leave(const Arguments& arguments) {
  const std::string addresses = peer_addresses(arguments).value_or("");
  if (addresses.find(',') != std::string::npos) {
    throw UsageError("give the address of the one peer that is to leave");
  }
  const std::unique_ptr<actors::Client> client = connect(arguments, actors::Role::peer);
  {
    std::optional<std::uint64_t> copied_before;
    const Progress progress("hand over", "B", [&] {
      const Progress::Tally now = handed_over(client->status());
      copied_before = copied_before.value_or(now.done);
      return Progress::Tally{now.done - std::min(now.done, *copied_before), now.total};
    });
    client->leave();
  }
  print(fmt::format("{} has handed its data over, and left\n", addresses));
  return ExitStatus::done;
}

}  // namespace

Command peers_command() {
  return {.name = "peers",
          .summary = "List the members of a network, in the order of the ring",
          .options = survey_options(),
          .example = "pando peers --peer 127.0.0.1:7401",
          .run = peers};
}

Command leave_command() {
  return {.name = "leave",
          .summary = "Have a peer hand its data over to the others, and stop",
          .options = {{"--peer", "HOST:PORT", "The peer that is to leave"}, tls_option()},
          .example = "pando leave --peer 127.0.0.1:7403",
          .run = leave};
}

Command status_command() {
  std::vector<Option> options = survey_options();
  options.push_back({"--wait", "", "First wait until every range has all its copies"});
  return {.name = "status",
          .summary = "Describe a peer, and say whether all data is in its reach",
          .options = std::move(options),
          .example = "pando status --peer 127.0.0.1:7401",
          .run = status};
}

}  // namespace pando::runtime
