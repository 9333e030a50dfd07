#include "actors/active/peer_calls.hpp"

#include "actors/query/peer_checkout.hpp"
#include "actors/query/protocol.hpp"
#include "actors/query/starting.hpp"
#include "index/active/advice/experience.hpp"

namespace pando::actors {
namespace {

void ask(const Site& site, const store::QueryRequest& request, const std::string& peer,
         const store::QueryOutput& output, const Settings& bounds) {
  const PeerCheckout network(site, bounds, false);
  const bool runs_here =
      peer.empty() || !site.experience.advice()->detour_for(request).copies.empty();
  const PeerId host = runs_here ? site.id : site.roster->named(peer).id;
  read_stage(network, start_stage(network, host, RunQuery{request}), [&output](const Frame& frame) {
    if (frame.kind == Frame::Kind::data) {
      output.write(frame.bytes);
    }
    return true;
  });
}

}  // namespace

active::Host calls_at(const Site& site, const Settings& settings) {
  return {[site, settings] { return std::make_shared<PeerCheckout>(site, settings, false); },
          std::bind_front(ask, site), site.gateway, true, settings};
}

}  // namespace pando::actors
