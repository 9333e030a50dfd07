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
  HandOver(Links& links, Membership& membership, Canvasser& canvasser, Proposer& proposer,
           Holder& holder)
      : links_(links),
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
  enum class Need : std::uint8_t { majority, whoever_answers };
  /// Copies the names that this peer holds under a roster, with their histories.
  Task<> copy(Quorum sources, Roster roster, Need need);
  Task<Poll> poll(const Canvasser::Attempt& attempt, Need need);

  Links& links_;
  Membership& membership_;
  Canvasser& canvasser_;
  Proposer& proposer_;
  Holder& holder_;
};

}  // namespace pando::actors
