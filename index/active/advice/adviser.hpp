#pragma once

#include "index/active/advice/experience.hpp"
#include "index/active/advice/proposal.hpp"
#include "index/active/host.hpp"

namespace pando::active {

/// What a query was seen to do on trial.
struct Trial {
  /// The bytes that this peer received.
  std::uint64_t traffic = 0;
  /// The documents that it opened, or shipped a stage to.
  std::vector<std::string> documents;
};

/// What giving advice needs of a peer.
struct Advisee {
  std::string name;
  const Host& host;
  /// What `sites` knows of.
  store::Checkout& checkout;
  Sites& sites;
  Experience& experience;
  /// Runs a query here, with no calls, and drops its result.
  std::function<Trial(const store::QueryRequest&, const Detour&)> trial;
};

/// Figure 10 of Active XML, for each query of the peer's workload in turn. It tries each
/// configuration out, on copies in memory.
Proposal advise(const Advisee& peer, const AdviceOrder& order);

}  // namespace pando::active
