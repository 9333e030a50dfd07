#pragma once

#include "actors/storage/canvasser.hpp"
#include "actors/storage/holder.hpp"

namespace pando::actors {

/// How a peer comes to have the data of its ranges.
///
/// The roster changes first. Until a holder has been handed a range that it has gained, its reads
/// and promises do not count for it. It reads the range from enough informed holders of the epoch
/// before to meet each majority of them. Those answer only once they know the new epoch, and so
/// accept nothing of the old one any more. A majority of the new holders thus has every chosen
/// value.
class HandOver {
public:
  HandOver(Links& links, Membership& membership, Canvasser& canvasser, Holder& holder)
      : links_(links), membership_(membership), canvasser_(canvasser), holder_(holder) {}

  /// Takes over what this peer gains in each epoch that it knows, going on from where it last
  /// stopped.
  Task<> advance();
  /// Copies what it would gain with this next roster, while the present holders still serve.
  Task<> anticipate(RosterRecord proposal);
  /// Learns what it has missed from whichever of the other holders answer. Says whether they were
  /// enough to be sure that it has missed nothing more.
  Task<bool> catch_up();

private:
  /// Some ranges as the holders of one epoch have them, once those know another.
  struct Source {
    std::vector<Arc> ranges;
    Epoch epoch;
    Epoch fence;
    bool needs_quorum = true;
  };

  /// Whether this peer is no member, and none can still need what it gained when it was.
  Task<bool> is_superfluous(std::shared_ptr<const Roster> roster);
  /// Copies the names with their histories, and says whether each poll had its quorum.
  Task<bool> copy(Source source);
  Task<Poll> poll(const Source& source, const Canvasser::Ask& ask);

  Links& links_;
  Membership& membership_;
  Canvasser& canvasser_;
  Holder& holder_;
};

}  // namespace pando::actors
