#pragma once

#include "actors/overlay/membership.hpp"
#include "actors/storage/protocol.hpp"
#include "actors/storage/whereabouts.hpp"

namespace pando::actors {

/// Fetches blocks from other peers, from several at once, and checks each against its hash. What
/// one peer lacks, has damaged or cannot send, it asks the next for.
class Courier {
public:
  /// Takes sound blocks. The stream that they came on waits for it.
  using Sink = std::function<Task<>(std::vector<store::Block>)>;

  struct Shortfall {
    /// Throws Unreachable if a peer that may have a missing block was, and else Damaged.
    void require_none() const;

    std::vector<store::Hash> missing;
    /// Why a peer could not be asked, if one could not.
    std::string absence;
  };

  Courier(Self& self, Links& links, Membership& membership, Workers& workers)
      : self_(self), links_(links), membership_(membership), workers_(workers) {}

  Task<Shortfall> fetch(std::vector<store::Hash> hashes, Whereabouts where, Sink sink,
                        std::shared_ptr<Traffic> traffic);
  /// From this one alone.
  Task<Shortfall> fetch_from(Member peer, Fetch request, Sink sink,
                             std::shared_ptr<Traffic> traffic);

private:
  /// All other members and former ones, in the order in which to ask them.
  std::vector<PeerId> route(const Roster& roster, const Holders& likely) const;

  Self& self_;
  Links& links_;
  Membership& membership_;
  Workers& workers_;
};

}  // namespace pando::actors
