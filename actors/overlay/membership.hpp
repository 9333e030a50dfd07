#pragma once

#include <memory>
#include <optional>

#include "actors/messaging/workers.hpp"
#include "actors/overlay/links.hpp"
#include "actors/overlay/overlay.hpp"
#include "actors/overlay/standing.hpp"

namespace pando::actors {

/// Keeps a peer's standing on disk, and its roster in step with the others' by gossip.
class Membership {
public:
  static constexpr Duration period = 2s;

  /// `disk` has one thread, which also serves the holder: a new epoch thus takes effect after every
  /// vote of the old one, and before any of its own.
  Membership(Self& self, Links& links, Overlay& overlay, store::Store& store, Workers& disk)
      : self_(self), links_(links), overlay_(overlay), store_(store), disk_(disk) {}

  /// Nothing below may be used before this is done, but for `on` and `roster_at`. It calls
  /// `on_new_epoch` whenever one is on disk.
  Task<> start(Standing standing, std::function<void()> on_new_epoch);

  const Member& me() const { return standing_.me; }
  /// It is on disk, and does not change; a later call may give a newer one.
  std::shared_ptr<const Roster> roster() const;
  /// A present or former member. Throws Unreachable for any other.
  Member member(PeerId id) const;
  Task<> adopt(RosterRecord roster);

  /// As Standing's, once they are on disk.
  Epoch settled() const { return settled_; }
  Epoch placed() const { return placed_; }
  Task<> note_settled(Epoch epoch);
  Task<> note_placed(Epoch epoch);
  Task<> note_left();

  /// The roster of whichever peer listens at an address.
  Task<RosterRecord> roster_at(Address address);
  /// Brings this peer and whichever listens there to the same roster, and says whether one did.
  Task<bool> gossip_with(Address address);
  /// Gossips with every member at once; or, if there are more than `most`, with some of them.
  Task<> announce(std::size_t most = SIZE_MAX);
  /// Gossips with one member or seed after another from now on.
  Task<> maintain(std::vector<Address> seeds);
  /// What each member that answers says of itself.
  Task<std::map<PeerId, Greeting>> greet_all(std::shared_ptr<const Roster> roster);

  Task<Greeting> on(Hello) const;
  Task<News> on(Gossip gossip);

private:
  Task<> save();
  Task<> visit(Member member);

  Self& self_;
  Links& links_;
  Overlay& overlay_;
  store::Store& store_;
  Workers& disk_;
  std::function<void()> on_new_epoch_;
  /// What is to be on disk, and then what is.
  Standing standing_;
  std::shared_ptr<const Roster> roster_;
  Epoch settled_{};
  Epoch placed_{};
};

}  // namespace pando::actors
