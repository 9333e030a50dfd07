#pragma once

#include <unordered_set>

#include "actors/resources.hpp"
#include "actors/storage/depot.hpp"
#include "actors/upkeep/protocol.hpp"
#include "index/upkeep/auditor.hpp"

namespace pando::actors {

/// One peer's part in checking data: the other half of the `custodian_actor` interface.
class Mender {
public:
  Mender(Self& self, Links& links, Membership& membership, Resources& resources, Depot& depot)
      : self_(self), links_(links), membership_(membership), resources_(resources), depot_(depot) {}

  Task<Audited> on(Scrub);
  Task<Audited> on(Mend);

  /// Has the present holders of each scattered block of its names fetch it. Throws Unreachable if
  /// it could not be got to a majority of them.
  Task<> place_scattered();

private:
  /// Its versions that may lack a block.
  Task<std::vector<store::Binding>> suspects(store::Scrutiny scrutiny);
  /// These give the number of blocks that had to be fetched.
  Task<std::uint64_t> mend(const store::Binding& binding, std::unordered_set<store::Hash>& whole);
  Task<std::uint64_t> mend_scattered(const store::Binding& binding,
                                     std::unordered_set<store::Hash>& whole);
  /// Whether a version is still here, and has not been dropped by a collection meanwhile.
  Task<bool> is_kept(const store::Binding& binding);

  Self& self_;
  Links& links_;
  Membership& membership_;
  Resources& resources_;
  Depot& depot_;
};

}  // namespace pando::actors
