#include "actors/repair/council.hpp"

namespace pando::actors {

Task<bool> Council::propose(RosterRecord proposal) {
  if (!proposal.well_formed()) {
    throw std::runtime_error(
        fmt::format("a network has from 1 to {} peers", RosterRecord::member_limit));
  }
  const std::string bytes = wire::encode(proposal).bytes;
  const std::vector<std::string> names{fmt::format("roster {}", count_of(proposal.epoch))};
  // In a later epoch the register has another council, which may not know that it is written.
  const auto is_open = [&] { return next(membership_.roster()->epoch) == proposal.epoch; };
  const Proposer::Rule write_once = [&](std::size_t, const Register& current) {
    const store::Version first{store::VersionNumber{1}, {}, 0, {{"", bytes}}};
    return current.version.fields.empty() && is_open()
               ? std::optional(Proposer::Proposal{{names.front(), {}, first}})
               : std::nullopt;
  };
  const std::vector<Verdict> verdicts = co_await proposer_.decide(names, write_once, nullptr);
  if (!is_open()) {
    co_return false;
  }
  const std::string& chosen = verdicts.front().value.version.fields.at("");
  co_await membership_.adopt(wire::decode<RosterRecord>(chosen));
  // Whoever misses this hears of it by gossip, or when a vote is refused.
  membership_.announce();
  co_return chosen == bytes;
}

}  // namespace pando::actors
