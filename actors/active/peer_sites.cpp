#include "actors/active/peer_sites.hpp"

#include <fmt/format.h>

#include "actors/active/protocol.hpp"
#include "actors/query/starting.hpp"
#include "actors/storage/whereabouts.hpp"
#include "index/active/advice/experience.hpp"
#include "xquery/model/error.hpp"

namespace pando::actors {

std::string PeerSites::name_of(PeerId peer) const {
  const Member* const member = roster_.find(peer);
  return member != nullptr && std::ranges::count(roster_.members, member->name, &Member::name) == 1
             ? member->name
             : hex(peer);
}

std::vector<std::string> PeerSites::hosts_of(const store::Binding& document) {
  const Holders hosts = network_.locate(document.name).hosts;
  std::vector<std::string> names;
  if (document.version.root && !is_encrypted(document.version) &&
      std::ranges::count(hosts, network_.site().id) == 0) {
    for (const PeerId host : hosts) {
      names.push_back(name_of(host));
    }
  }
  return names;
}

active::Report PeerSites::send(const std::string& host, const active::Visit& visit) {
  const auto member =
      std::ranges::find(roster_.members, host, [this](const Member& it) { return name_of(it.id); });
  if (member == roster_.members.end()) {
    throw Unreachable(fmt::format("the peer {} is no member now", host));
  }
  std::string report;
  read_stage(network_, start_stage(network_, member->id, RunVisit{visit}), [&](const Frame& frame) {
    if (take_aside(network_, frame)) {
      return true;
    }
    const auto part = store::codec::decode<store::Block>(frame.bytes);
    if (report.append(unpack_block(part.hash, part.bytes).content).size() > memory_limit_) {
      raise("XPDY0130", "what the query needs of {} takes more memory than it may use",
            visit.document.name);
    }
    return true;
  });
  return store::codec::decode<active::Report>(report);
}

bool PeerSites::lies_at(const store::Binding& document, const std::string& peer) {
  const Holders holders = Whereabouts::of(roster_, document.name, document.version.fields).peers;
  return std::ranges::count(holders, roster_.named(peer).id) > 0;
}

std::string PeerSites::uri_of(const store::Binding& document) {
  const std::optional<PeerId> peer = pinned_peer(document.version.fields);
  return peer ? fmt::format("pando://{}{}", name_of(*peer), document.name) : document.name;
}

store::Fields PeerSites::placement_at(const std::string& peer) {
  return {{store::field::place, "here"}, {store::field::peer, hex(roster_.named(peer).id)}};
}

store::Weights PeerSites::weights() const {
  return network_.site().experience.weights;
}

active::RouteCache* PeerSites::routes() {
  return &network_.site().experience.routes;
}

}  // namespace pando::actors
