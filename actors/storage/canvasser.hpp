#pragma once

#include <functional>

#include "actors/overlay/membership.hpp"
#include "actors/storage/quorum.hpp"

namespace pando::actors {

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
