#pragma once

#include <set>
#include <span>

#include "actors/overlay/roster.hpp"
#include "actors/storage/tally.hpp"

namespace pando::actors {

/// The fewest holders that are sure to have one in common with every majority.
constexpr std::size_t witnesses(const Holders& holders) {
  return holders.size() - majority(holders) + 1;
}

/// Who must answer: enough informed holders of each of some keys, and enough of some groups.
struct Quorum {
  enum class Size : std::uint8_t { majority, witnesses, one };

  static Quorum of_names(std::shared_ptr<const Roster> roster, std::span<const std::string> names);
  static Quorum of_all_ranges(std::shared_ptr<const Roster> roster);

  std::set<PeerId> voters() const;
  /// Drops the keys that these votes satisfy, so each call must have the votes of the last.
  bool met(const std::map<PeerId, Vote>& votes);

  std::shared_ptr<const Roster> roster;
  Epoch epoch = roster->epoch;
  Size size = Size::majority;
  std::vector<Key> keys;
  std::set<Holders> groups;
};

/// How one round went.
struct Poll {
  Tally tally;
  bool quorate = false;
  /// The highest ballot that a holder preferred.
  std::optional<Ballot> outbid;
  /// Whether a holder is there, but could not answer yet.
  bool busy = false;
  /// For each holder that gave no vote, who it is and why.
  std::vector<std::string> absences;

  /// Says that `subject` is out of reach, and whose fault that is.
  std::string shortfall(std::string_view subject) const;
  /// Throws that as Unreachable, unless it is quorate.
  void require_quorum(std::string_view subject) const;
};

}  // namespace pando::actors
