#pragma once

#include "actors/storage/canvasser.hpp"

namespace pando::actors {

/// What messages call some names.
std::string subject_of(std::span<const std::string> names);

/// Changes registers, many in one round: a promise from a majority of each one's holders, and then
/// their acceptance.
class Proposer {
public:
  struct Proposal {
    Register value;
    /// A peer that has its blocks.
    PeerId source{};
  };
  /// What the register at an index is to become; nothing to leave it. It is asked anew in each
  /// round.
  using Rule = std::function<std::optional<Proposal>(std::size_t index, const Register& current)>;

  Proposer(Self& self, Links& links, Membership& membership, Canvasser& canvasser)
      : self_(self), links_(links), membership_(membership), canvasser_(canvasser) {}

  /// Gives each name's value once that is chosen, changed or not. The names must be distinct.
  /// After Unreachable, a change may still take effect.
  Task<std::vector<Verdict>> decide(std::vector<std::string> names, Rule rule,
                                    std::shared_ptr<Traffic> traffic);

private:
  class Claim;
  struct Attempt;

  Task<> await_turn(const std::vector<std::string>& names);
  Task<Poll> attempt(Attempt& attempt, const Rule& rule);
  Task<Poll> prepare(const Attempt& attempt);
  /// The proposals are by the index of their names. It makes them the verdicts.
  Task<Poll> accept(Attempt& attempt, std::map<std::size_t, Proposal> proposals);

  Self& self_;
  Links& links_;
  Membership& membership_;
  Canvasser& canvasser_;
  /// The highest round that has been seen.
  std::uint64_t round_ = 0;
  /// The changes that come through one peer take turns, rather than outbid each other.
  std::set<std::string> claimed_;
  std::vector<Promise<>> waiting_;
};

}  // namespace pando::actors
