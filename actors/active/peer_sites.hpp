#pragma once

#include "actors/query/peer_checkout.hpp"
#include "index/active/edges/sites.hpp"

namespace pando::actors {

/// Where the network's documents lie, for one evaluation at a peer.
class PeerSites final : public active::Sites {
public:
  PeerSites(PeerCheckout& network, const Roster& roster, std::size_t memory_limit)
      : network_(network), roster_(roster), memory_limit_(memory_limit) {}

  std::vector<std::string> hosts_of(const store::Binding& document) override;
  active::Report send(const std::string& host, const active::Visit& visit) override;
  bool lies_at(const store::Binding& document, const std::string& peer) override;
  std::string uri_of(const store::Binding& document) override;
  store::Fields placement_at(const std::string& peer) override;
  store::Weights weights() const override;
  active::RouteCache* routes() override;

  /// Its name; or its id, if another has that name too.
  std::string name_of(PeerId peer) const;

private:
  PeerCheckout& network_;
  const Roster& roster_;
  std::size_t memory_limit_;
};

}  // namespace pando::actors
