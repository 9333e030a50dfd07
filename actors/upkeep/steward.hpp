#pragma once

#include "actors/overlay/membership.hpp"
#include "actors/upkeep/protocol.hpp"

namespace pando::actors {

/// Takes all members through the steps of a collection or a check: the `upkeep_actor` interface.
class Steward {
public:
  Steward(Self& self, Links& links, Membership& membership)
      : self_(self), links_(links), membership_(membership) {}

  Task<Swept> on(Collect request);
  Task<Audited> on(Verify);

private:
  template <class Request>
  std::vector<Task<ReplyTo<custodian_actor, Request>>> ask_all(const Roster& roster,
                                                               const Request& request);
  Task<store::Freed> collect(const Roster& roster, std::optional<std::uint64_t> keep);

  Self& self_;
  Links& links_;
  Membership& membership_;
};

}  // namespace pando::actors
