#pragma once

#include "actors/repair/council.hpp"
#include "actors/repair/repairer.hpp"
#include "actors/storage/catalog.hpp"

namespace pando::actors {

/// Decides when the set of members should change: when this peer comes or goes, and when the next
/// member after it has been silent for long. Every peer has one, so none is special.
class Warden {
public:
  static constexpr Duration period = 1s;
  /// How long a leaving peer waits for the others to take over, before it stays after all.
  static constexpr Duration leave_patience = 1h;

  Warden(Self& self, Links& links, Membership& membership, Overlay& overlay, Proposer& proposer,
         Catalog& catalog, HandOver& hand_over, Repairer& repairer)
      : self_(self),
        links_(links),
        membership_(membership),
        overlay_(overlay),
        council_(membership, proposer),
        catalog_(catalog),
        hand_over_(hand_over),
        repairer_(repairer) {}

  /// Makes this peer a member with the usual share, unless it is one.
  Task<> enter();
  /// Watches from now on. A member is evicted when it has been silent for `patience`.
  Task<> maintain(Duration patience);

  Task<Reached> on(Probe request);
  Task<> on(Leave);

private:
  bool has_usual_share() const;
  Task<> keep_own_place();
  Task<> watch_successors(Duration patience);
  Task<> evict(Member absent);
  Task<> leave();
  /// Throws if a document lies only at this peer.
  Task<> require_nothing_pinned();
  /// Throws unless every member answers and has its ranges. Gives the roster, less what none needs.
  Task<RosterRecord> require_all_settled(std::shared_ptr<const Roster> roster);
  Task<> await_all_placed(Epoch epoch);

  Self& self_;
  Links& links_;
  Membership& membership_;
  Overlay& overlay_;
  Council council_;
  Catalog& catalog_;
  HandOver& hand_over_;
  Repairer& repairer_;
  std::map<PeerId, Instant> silent_since_;
  /// Whether it is on its way in or out.
  bool moving_ = false;
};

}  // namespace pando::actors
