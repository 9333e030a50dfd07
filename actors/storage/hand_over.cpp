#include "actors/storage/hand_over.hpp"

#include <algorithm>

namespace pando::actors {
namespace {

/// Who holds under `before` the ranges that a peer holds under `after`.
Quorum sources_for(PeerId peer, const Roster& before, const Roster& after) {
  Quorum quorum{std::make_shared<const Roster>(before)};
  for (const Member& member : after.members) {
    if (std::ranges::count(after.holders(position(member.id)), peer) > 0) {
      quorum.groups.insert(before.holders(position(member.id)));
    }
  }
  return quorum;
}

}  // namespace

Task<> HandOver::join() {
  const PeerId me = membership_.me().id;
  if (const auto roster = membership_.roster(); !roster->find(me)) {
    // The bulk moves while the former holders still serve, so the ranges wait only for the rest.
    co_await copy_ranges(*roster, roster->with(membership_.me()));
    co_await enter_roster();
  }
  co_await membership_.announce();
  const Roster before = membership_.roster()->before(me);
  co_await copy_ranges(before, before.with(membership_.me()));
  co_await membership_.begin_holding();
}

Task<> HandOver::enter_roster() {
  // The roster of each epoch is a register that is written once, by the members of the one before.
  while (!membership_.roster()->find(membership_.me().id)) {
    const Roster next = membership_.roster()->with(membership_.me());
    if (!next.well_formed()) {
      throw std::runtime_error(fmt::format("a network has at most {} peers", Roster::member_limit));
    }
    const std::vector<std::string> names{fmt::format("roster {}", count_of(next.epoch))};
    const Proposer::Rule write_once = [&](std::size_t, const Register& current) {
      // In a later epoch, the register has other holders, who may not know that it is written.
      const bool open = current.version.fields.empty() && membership_.roster()->epoch < next.epoch;
      const store::Version first{store::VersionNumber{1}, {}, 0, {{"", wire::encode(next).bytes}}};
      return open ? std::optional(Proposer::Proposal{{names.front(), {}, first}}) : std::nullopt;
    };
    const std::vector<Verdict> chosen = co_await proposer_.decide(names, write_once, nullptr);
    if (membership_.roster()->epoch < next.epoch) {
      const Roster roster = wire::decode<Roster>(chosen.front().value.version.fields.at(""));
      co_await membership_.adopt(roster);
    }
  }
}

Task<> HandOver::copy_ranges(Roster before, Roster after) {
  const Quorum quorum = sources_for(membership_.me().id, before, after);
  for (std::optional<std::string> position = ""; position;) {
    Patience patience(self_);
    Poll poll = co_await scan(quorum, *position);
    while (!poll.quorate) {
      if (!co_await patience.again(poll)) {
        throw Unreachable(poll.shortfall("part of the data that this peer must take over"));
      }
      poll = co_await scan(quorum, *position);
    }
    co_await learn(poll.tally, after);
    position = poll.tally.horizon();
  }
}

Task<> HandOver::catch_up() {
  const auto roster = membership_.roster();
  const Quorum quorum = sources_for(membership_.me().id, *roster, *roster);
  try {
    for (std::optional<std::string> position = ""; position;) {
      const Poll poll = co_await scan(quorum, *position);
      co_await learn(poll.tally, *roster);
      position = poll.tally.horizon();
    }
  } catch (const Unreachable&) {
    // It is safe to serve while behind: every read asks a majority, and mends what it needs.
  } catch (const store::Damaged&) {
    // Nor is another holder's damage a reason for this one to stay away.
  }
}

Task<Poll> HandOver::scan(const Quorum& quorum, const std::string& after) {
  const auto roster = membership_.roster();
  const Scan request{roster->epoch, "", after};
  return canvasser_.poll(quorum, [&](const Contact& holder) {
    return links_.ask<holder_actor>(roster->find(holder.id)->contact(), request, disk_timeout);
  });
}

Task<> HandOver::learn(const Tally& tally, const Roster& roster) {
  std::vector<Verdict> verdicts;
  for (const std::string& name : tally.names()) {
    if (roster.holds(membership_.me().id, name)) {
      verdicts.push_back(tally.verdict(name));
    }
  }
  std::erase_if(verdicts, [](const Verdict& verdict) { return verdict.hosts.empty(); });
  return holder_.learn(std::move(verdicts));
}

}  // namespace pando::actors
