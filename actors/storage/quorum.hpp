#pragma once

#include <functional>
#include <set>
#include <span>

#include "actors/overlay/membership.hpp"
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

/// Decides whether a round without a quorum is worth another, and waits between them.
class Patience {
public:
  /// For holders that do not answer, and for those that are busy or contended.
  static constexpr Duration for_silence = 700ms;
  static constexpr Duration for_contention = 30s;

  explicit Patience(Self& self) : self_(self), start_(self.now()) {}

  Task<bool> again(const Poll& poll);

private:
  Self& self_;
  Instant start_;
  unsigned rounds_ = 0;
};

/// Asks holders for their votes.
class Canvasser {
public:
  /// How long a live holder is waited for once the quorum is met. Its request stands even so.
  static constexpr Duration grace = 1s;

  using Ask = std::function<Task<Vote>(const Contact& holder)>;

  Canvasser(Self& self, Links& links, Membership& membership)
      : self_(self), links_(links), membership_(membership) {}

  /// See PeerOptions.
  void break_quorum() { broken_ = true; }

  /// Asks every voter at once; `ask` is not used after this returns its task.
  Task<Poll> poll(Quorum quorum, const Ask& ask);

  using Attempt = std::function<Task<Poll>(std::shared_ptr<const Roster>)>;
  /// Repeats a poll, on the newest roster, until it has a quorum or patience runs out.
  Task<Poll> insist(const Attempt& attempt);

private:
  struct Round;

  Task<> collect(std::shared_ptr<Round> round, Member voter, Task<Vote> vote);
  Task<> end_grace(std::shared_ptr<Round> round);
  /// Notes the voters whose votes would have made the quorum, had they been handed their ranges.
  static void note_uninformed(Round& round);
  void review(const std::shared_ptr<Round>& round);

  Self& self_;
  Links& links_;
  Membership& membership_;
  bool broken_ = false;
};

}  // namespace pando::actors
