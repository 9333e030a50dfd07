#pragma once

#include "actors/storage/holder.hpp"
#include "actors/storage/proposer.hpp"

namespace pando::actors {

/// How a peer comes to hold its ranges.
///
/// A newcomer enters the roster first, and abstains until it has read each of its ranges from a
/// majority of the former holders. Those answer only once they are in the new epoch, and so accept
/// nothing of the old one any more. Any majority of the new holders thus has every chosen value:
/// either it includes the newcomer, or it was a majority of the former holders too.
class HandOver {
public:
  HandOver(Self& self, Links& links, Membership& membership, Canvasser& canvasser,
           Proposer& proposer, Holder& holder)
      : self_(self),
        links_(links),
        membership_(membership),
        canvasser_(canvasser),
        proposer_(proposer),
        holder_(holder) {}

  /// Makes this peer a member that holds its ranges, going on from wherever it was last stopped.
  Task<> join();
  /// Learns what this member missed from the holders that are in reach.
  Task<> catch_up();

private:
  Task<> enter_roster();
  /// Copies what this peer holds under `after` from those who hold it under `before`.
  Task<> copy_ranges(Roster before, Roster after);
  Task<Poll> scan(const Quorum& quorum, const std::string& after);
  Task<> learn(const Tally& tally, const Roster& roster);

  Self& self_;
  Links& links_;
  Membership& membership_;
  Canvasser& canvasser_;
  Proposer& proposer_;
  Holder& holder_;
};

}  // namespace pando::actors
