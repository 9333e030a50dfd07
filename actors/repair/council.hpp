#pragma once

#include "actors/storage/proposer.hpp"

namespace pando::actors {

/// Changes the set of members. The roster of each epoch is a register that is written once, by a
/// majority of the council of the epoch before.
class Council {
public:
  Council(Membership& membership, Proposer& proposer)
      : membership_(membership), proposer_(proposer) {}

  /// Proposes the roster of the epoch after this peer's, and adopts whichever is chosen. Says
  /// whether that is known to be this one.
  Task<bool> propose(RosterRecord proposal);

private:
  Membership& membership_;
  Proposer& proposer_;
};

}  // namespace pando::actors
