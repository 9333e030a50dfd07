#pragma once

#include <unordered_set>

#include "actors/resources.hpp"
#include "actors/storage/depot.hpp"
#include "actors/upkeep/protocol.hpp"

namespace pando::actors {

/// One peer's part in checking data: the other half of the `custodian_actor` interface.
class Mender {
public:
  Mender(Self& self, Links& links, Membership& membership, Resources& resources, Depot& depot)
      : self_(self), links_(links), membership_(membership), resources_(resources), depot_(depot) {}

  Task<Audited> on(Scrub);
  Task<Audited> on(Mend);

private:
  /// These give the number of blocks that had to be fetched.
  Task<std::uint64_t> mend(const store::Binding& binding, std::unordered_set<store::Hash>& whole);
  Task<std::uint64_t> mend_scattered(const store::Binding& binding,
                                     std::unordered_set<store::Hash>& whole);
  Task<std::uint64_t> stock_at(PeerId holder, Stock request);
  /// Whether a version is still here, and has not been dropped by a collection meanwhile.
  Task<bool> is_kept(const store::Binding& binding);

  Self& self_;
  Links& links_;
  Membership& membership_;
  Resources& resources_;
  Depot& depot_;
};

}  // namespace pando::actors
