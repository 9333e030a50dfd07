#include <algorithm>

#include "actors/client.hpp"
#include "runtime/location.hpp"
#include "runtime/network_database.hpp"
#include "runtime/peer_commands.hpp"
#include "runtime/terminal.hpp"

namespace pando::runtime {
namespace {

using actors::Member;
using actors::NetworkStatus;
using actors::PeerStatus;

NetworkStatus survey(const Arguments& arguments) {
  const std::optional<std::string> addresses = peer_addresses(arguments);
  if (!addresses) {
    throw UsageError("give --peer HOST:PORT, or set PANDO_PEER");
  }
  return actors::Client(parse_addresses("--peer", *addresses)).status();
}

std::string_view state_of(const std::optional<PeerStatus>& peer) {
  if (!peer) {
    return "unreachable";
  }
  return peer->holding ? "up" : "joining";
}

std::string json_id(const std::optional<actors::PeerId>& id) {
  return id ? json_string(hex(*id)) : "null";
}

std::string json_members(const Member& member, const std::optional<PeerStatus>& peer) {
  std::string text =
      fmt::format(R"("name": {}, "address": {}, "id": {}, "state": "{}")", json_string(member.name),
                  json_string(member.address.text()), json_id(member.id), state_of(peer));
  if (peer) {
    text += fmt::format(
        R"(, "documents": {}, "queries": {}, "stages": {}, "predecessor": {}, "successor": {})",
        peer->documents, peer->queries, peer->stages, json_id(peer->predecessor),
        json_id(peer->successor));
    text += fmt::format(R"(, "bytes": {}, "quota": {})", peer->bytes,
                        peer->quota ? std::to_string(*peer->quota) : "null");
  }
  return text;
}

ExitStatus peers(const Arguments& arguments) {
  const NetworkStatus network = survey(arguments);
  const std::vector<Member>& members = network.roster.members;
  std::size_t name_width = 0;
  std::size_t address_width = 0;
  for (const Member& member : members) {
    name_width = std::max(name_width, member.name.size());
    address_width = std::max(address_width, member.address.text().size());
  }

  const bool json = arguments.has("--json");
  std::string text;
  for (std::size_t i = 0; i < members.size(); ++i) {
    const std::optional<PeerStatus>& peer = network.peers.at(i);
    if (json) {
      text += fmt::format("{}\n  {{{}}}", i == 0 ? "" : ",", json_members(members[i], peer));
    } else {
      text += fmt::format("{:{}}  {:{}}  {}  {}{}\n", members[i].name, name_width,
                          members[i].address.text(), address_width, hex(members[i].id),
                          state_of(peer), peer ? "  " + counted(peer->documents, "document") : "");
    }
  }
  print(json ? "[" + text + "\n]\n" : text);
  return ExitStatus::done;
}

ExitStatus status(const Arguments& arguments) {
  const NetworkStatus network = survey(arguments);
  const std::vector<Member>& members = network.roster.members;
  const auto asked = std::ranges::find(members, network.asked, &Member::id);
  if (asked == members.end()) {
    throw store::Unreachable("the peer is still joining its network");
  }
  const std::optional<PeerStatus>& peer = network.peers.at(asked - members.begin());
  const auto reachable =
      std::ranges::count_if(network.peers, [](const auto& other) { return other.has_value(); });

  if (arguments.has("--json")) {
    print(fmt::format(
        R"({{{}, "replicas": {}, "epoch": {}, "peers": {}, "reachable": {}, "complete": {}}})"
        "\n",
        json_members(*asked, peer), network.roster.replicas, count_of(network.roster.epoch),
        members.size(), reachable, network.complete));
    return ExitStatus::done;
  }
  const PeerStatus counts = peer.value_or(PeerStatus());
  print(fmt::format("peer       {}, {}\n", asked->label(), state_of(peer)));
  print(fmt::format("documents  {} held here\n", counts.documents));
  print(fmt::format("storage    {}{}\n", counted(counts.bytes, "byte"),
                    counts.quota ? fmt::format(", of a quota of {}", *counts.quota) : ""));
  print(fmt::format("queries    {} coordinated here, {} running here\n", counts.queries,
                    counted(counts.stages, "stage")));
  print(fmt::format("peers      {} of {} in reach\n", reachable, members.size()));
  print(fmt::format("replicas   {}\n", network.roster.replicas));
  print(fmt::format("data       {}\n", network.complete ? "all in reach" : "partly out of reach"));
  return ExitStatus::done;
}

std::vector<Option> survey_options() {
  return {{"--peer", "HOST:PORT,...", "Ask the first of these that answers"},
          {"--json", "", "Answer in JSON"}};
}

}  // namespace

Command peers_command() {
  return {.name = "peers",
          .summary = "List the members of a network, in the order of the ring",
          .options = survey_options(),
          .example = "pando peers --peer 127.0.0.1:7401",
          .run = peers};
}

Command status_command() {
  return {.name = "status",
          .summary = "Describe a peer, and say whether all data is in its reach",
          .options = survey_options(),
          .example = "pando status --peer 127.0.0.1:7401",
          .run = status};
}

}  // namespace pando::runtime
