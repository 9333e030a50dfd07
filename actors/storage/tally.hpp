#pragma once

#include <map>
#include <memory>

#include "actors/storage/protocol.hpp"

namespace pando::actors {

/// What the votes say of one name.
struct Verdict {
  /// What a majority has; failing that, the latest that any has.
  Register value;
  /// The holders that answered with the same content.
  std::vector<PeerId> hosts;
  /// Whether a majority has it, so that no later reader can see anything older.
  bool settled = false;
};

/// The votes of one round. Of each name, only those of its informed holders count: a peer keeps
/// what it held before another took it over, and that grows stale.
struct Tally {
  std::shared_ptr<const Roster> roster;
  /// That whose holders were asked.
  Epoch epoch{};
  std::map<PeerId, Vote> votes;

  Verdict verdict(const std::string& name) const;
  /// The last name up to which every vote of a scan is complete; nothing if all reached the end.
  std::optional<std::string> horizon() const;
  /// The names in the votes, in order, up to the horizon.
  std::vector<std::string> names() const;
};

}  // namespace pando::actors
