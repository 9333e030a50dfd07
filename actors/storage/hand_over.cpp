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

/// Those of the names that a peer holds under a roster.
std::vector<Verdict> verdicts_for(PeerId peer, const Roster& roster, const Tally& tally) {
  std::vector<Verdict> verdicts;
  for (const std::string& name : tally.names()) {
    if (roster.holds(peer, name)) {
      verdicts.push_back(tally.verdict(name));
    }
  }
  std::erase_if(verdicts, [](const Verdict& verdict) { return verdict.hosts.empty(); });
  return verdicts;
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
  Quorum sources = sources_for(membership_.me().id, before, after);
  return copy(std::move(sources), std::move(after), Need::majority);
}

Task<> HandOver::catch_up() {
  const auto roster = membership_.roster();
  const Quorum sources = sources_for(membership_.me().id, *roster, *roster);
  try {
    co_await copy(sources, *roster, Need::whoever_answers);
  } catch (const Unreachable&) {
    // It is safe to serve while behind: every read asks a majority, and mends what it needs.
  } catch (const store::Damaged&) {
    // Nor is another holder's damage a reason for this one to stay away.
  } catch (const store::StoreFailure&) {
    // Nor is a full disk, which only gc can mend.
  }
}

Task<> HandOver::copy(Quorum sources, Roster roster, Need need) {
  std::optional<std::string> position = "";
  std::vector<std::string> with_past;
  const Canvasser::Attempt scan = [&](const std::shared_ptr<const Roster>& now) {
    const Scan request{now->epoch, "", *position};
    return canvasser_.poll(sources, [&](const Contact& holder) {
      return links_.ask<holder_actor>(now->find(holder.id)->contact(), request, disk_timeout);
    });
  };
  const Canvasser::Attempt recall = [&](const std::shared_ptr<const Roster>& now) {
    return canvasser_.poll(sources, [&](const Contact& holder) {
      return recall_at(links_, now->find(holder.id)->contact(), {now->epoch, with_past}, nullptr);
    });
  };

  while (position) {
    const Poll page = co_await poll(scan, need);
    std::vector<Verdict> verdicts = verdicts_for(membership_.me().id, roster, page.tally);
    with_past.clear();
    for (const Verdict& verdict : verdicts) {
      if (verdict.value.version.number > store::VersionNumber{1}) {
        with_past.push_back(verdict.value.name);
      }
    }
    co_await holder_.learn(std::move(verdicts));
    if (!with_past.empty()) {
      const Poll past = co_await poll(recall, need);
      co_await holder_.learn(recalled(past.tally));
    }
    position = page.tally.horizon();
  }
}

Task<Poll> HandOver::poll(const Canvasser::Attempt& attempt, Need need) {
  if (need == Need::whoever_answers) {
    co_return co_await attempt(membership_.roster());
  }
  Poll answers = co_await canvasser_.insist(attempt);
  answers.require_quorum("part of the data that this peer must take over");
  co_return answers;
}

}  // namespace pando::actors
