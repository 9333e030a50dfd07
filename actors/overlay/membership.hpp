#pragma once

#include <memory>
#include <optional>

#include "actors/messaging/workers.hpp"
#include "actors/overlay/links.hpp"
#include "actors/overlay/overlay.hpp"
#include "index/store/store.hpp"

namespace pando::actors {

/// What a peer remembers of itself and its network.
struct Standing {
  /// Nothing if the folder has not been a peer's.
  static std::optional<Standing> load(const store::Store& store);

  Member me;
  /// Without `me`, until it has been admitted.
  Roster roster;
  /// Whether it has been handed its ranges. Until then it must not answer for them.
  bool holding = false;
};

/// Keeps a peer's standing on disk, and its roster in step with the others' by gossip.
class Membership {
public:
  static constexpr Duration period = 2s;

  /// `disk` has one thread, which also serves the holder: a new epoch thus takes effect after every
  /// vote of the old one, and before any of its own.
  Membership(Self& self, Links& links, Overlay& overlay, store::Store& store, Workers& disk)
      : self_(self), links_(links), overlay_(overlay), store_(store), disk_(disk) {}

  /// Nothing below may be used before this is done, but for `on` and `roster_at`.
  Task<> start(Standing standing);
  bool started() const { return roster_ != nullptr; }

  const Member& me() const { return standing_.me; }
  /// It is on disk, and does not change; a later call may give a newer one.
  std::shared_ptr<const Roster> roster() const;
  /// Throws Busy for one that this peer has not heard of yet.
  Member member(PeerId id) const;
  bool holding() const { return holding_; }
  Task<> begin_holding();
  Task<> adopt(Roster roster);

  /// The roster of whichever peer listens at an address.
  Task<Roster> roster_at(Address address);
  /// Exchanges rosters with whichever peer listens there, and says whether one did.
  Task<bool> gossip_with(Address address);
  /// Gossips with every member at once.
  Task<> announce();
  /// Gossips with one member or seed after another from now on.
  Task<> maintain(std::vector<Address> seeds);

  Task<Greeting> on(Hello) const;
  Task<Roster> on(Gossip gossip);

private:
  void restate_own_entry();
  Task<> save();
  Task<> visit(Member member);

  Self& self_;
  Links& links_;
  Overlay& overlay_;
  store::Store& store_;
  Workers& disk_;
  /// What is to be on disk, and then what is.
  Standing standing_;
  std::shared_ptr<const Roster> roster_;
  bool holding_ = false;
};

}  // namespace pando::actors
