#include "actors/active/peer_calls.hpp"

#include "actors/query/peer_checkout.hpp"
#include "actors/query/protocol.hpp"
#include "actors/query/starting.hpp"

namespace pando::actors {
namespace {

Task<PeerId> peer_named(Site site, std::string name) {
  co_return name.empty() ? site.id : site.membership.roster()->named(name).id;
}

void ask(const Site& site, const store::QueryRequest& request, const std::string& peer,
         const store::QueryOutput& output, const Settings& bounds) {
  const PeerCheckout network(site, bounds, false);
  const PeerId host = network.caller().wait([site, peer](Self&) { return peer_named(site, peer); });
  const Started stage =
      start_stages(network, std::map<PeerId, RunQuery>{{host, {request}}}).at(host);
  if (!stage.inlet) {
    throw Unreachable(stage.refusal);
  }
  FrameReader reader(network.caller(), stage.inlet);
  while (const std::optional<Frame> frame = reader.next()) {
    if (frame->kind == Frame::Kind::data) {
      output.write(frame->bytes);
    }
  }
}

}  // namespace

active::Host calls_at(const Site& site, const Settings& settings) {
  return {[site, settings] { return std::make_shared<PeerCheckout>(site, settings, false); },
          std::bind_front(ask, site), site.gateway, true, settings};
}

}  // namespace pando::actors
