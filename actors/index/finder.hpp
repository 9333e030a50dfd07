#pragma once

#include "actors/index/path_finder.hpp"
#include "actors/storage/canvasser.hpp"

namespace pando::actors {

using ChangeMarks = std::map<PeerId, ChangeMark>;

/// One page of what a majority of the holders of every range found.
struct Harvest {
  /// What the findings say of the version of a name that a query has pinned.
  structure::Finding judge(store::Binding document) const;

  /// With no findings of its own.
  structure::Sifting page;
  /// By name. One that has none has changed since the marks were taken.
  std::map<std::string, std::vector<structure::Finding>> findings;
};

/// Asks the indexes of the whole network, for the peer that coordinates a query.
class Finder {
public:
  Finder(Self& self, Links& links, Membership& membership, Canvasser& canvasser, PathFinder& paths)
      : self_(self), links_(links), membership_(membership), canvasser_(canvasser), paths_(paths) {}

  Task<ChangeMarks> mark(std::shared_ptr<Traffic> traffic);
  /// With marks, only the holders that gave one count. Nothing if the documents must be listed.
  Task<std::optional<Harvest>> sift(structure::Question question, std::optional<ChangeMarks> since,
                                    std::shared_ptr<Traffic> traffic);

private:
  using Answers = std::map<PeerId, Sifted>;

  /// The holders that are worth asking, if the path index is worth asking first.
  Task<std::optional<std::set<PeerId>>> narrow(const structure::Question& question,
                                               const Roster& roster,
                                               std::shared_ptr<Traffic> traffic);
  Task<Vote> ask(Contact holder, Sift request, std::shared_ptr<Answers> answers,
                 std::shared_ptr<Traffic> traffic);

  Self& self_;
  Links& links_;
  Membership& membership_;
  Canvasser& canvasser_;
  PathFinder& paths_;
  /// The patterns that most members had when they were last searched for, and when that was.
  std::map<std::string, Instant> common_;
};

}  // namespace pando::actors
