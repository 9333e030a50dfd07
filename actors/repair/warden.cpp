#include "actors/repair/warden.hpp"

#include <algorithm>

#include "actors/repair/health.hpp"
#include "index/store/name.hpp"

namespace pando::actors {
namespace {

/// In multiples of the patience: how often all names are compared, for gaps that nobody noticed.
constexpr int patiences_a_sweep = 20;
/// How many other peers must fail to reach one before it is evicted.
constexpr std::size_t second_opinions = 2;
/// How many silent members in a row one peer looks past.
constexpr std::size_t most_watched = 16;

/// Whether every member answers, and needs nothing more from former ones.
bool all_placed(const Roster& roster, const std::map<PeerId, Greeting>& greetings, Epoch epoch) {
  const auto is_done = [epoch](const auto& entry) { return entry.second.placed >= epoch; };
  return greetings.size() == roster.members.size() && std::ranges::all_of(greetings, is_done);
}

/// Without the former members, for when `all_placed`.
RosterRecord trimmed(RosterRecord roster) {
  if (!roster.departed.empty()) {
    roster.earliest = roster.epoch;
    roster.departed.clear();
  }
  return roster;
}

}  // namespace

bool Warden::has_usual_share() const {
  const Member* const me = membership_.roster()->find(membership_.me().id);
  return me != nullptr && me->points == Member::usual_points;
}

Task<> Warden::enter() {
  if (has_usual_share()) {
    co_return;
  }
  co_await hand_over_.anticipate(membership_.roster()->with(membership_.me()));
  while (!has_usual_share()) {
    const auto roster = membership_.roster();
    std::map<PeerId, Greeting> greetings;
    if (!roster->departed.empty()) {
      greetings = co_await membership_.greet_all(roster);
    }
    RosterRecord base = *roster;
    if (all_placed(*roster, greetings, roster->epoch)) {
      base = trimmed(*roster);
    }
    co_await council_.propose(base.with(membership_.me()));
  }
}

Task<> Warden::maintain(Duration patience) {
  const auto sweep_time = [&] {
    return self_.now() + patience * patiences_a_sweep + Duration(self_.random() % patience.count());
  };
  for (Instant next_sweep = sweep_time();;) {
    co_await self_.sleep(period);
    if (self_.now() >= next_sweep) {
      repairer_.suspect_gaps();
      next_sweep = sweep_time();
    }
    // One that answers again is told to catch up.
    if (const std::optional<PeerId> suspect = links_.some_suspect()) {
      const Member* const member = membership_.roster()->find(*suspect);
      member ? void(membership_.gossip_with(member->address)) : links_.forget(*suspect);
    }
    keep_own_place();
    try {
      co_await watch_successors(patience);
    } catch (const Stopped&) {
      throw;
    } catch (const std::exception&) {
      // The next round tries again.
    }
  }
}

// It has been evicted and is back, or has fewer than the usual points.
Task<> Warden::keep_own_place() {
  if (moving_ || has_usual_share() || membership_.settled() < membership_.roster()->epoch) {
    co_return;
  }
  moving_ = true;
  try {
    if (membership_.roster()->find(membership_.me().id)) {
      co_await require_all_settled(membership_.roster());
    }
    co_await enter();
  } catch (const Stopped&) {
    throw;
  } catch (const std::exception&) {
    // The next round tries again.
  }
  moving_ = false;
}

Task<> Warden::watch_successors(Duration patience) {
  const auto roster = membership_.roster();
  const Member* const me = roster->find(membership_.me().id);
  const std::size_t count = me == nullptr ? 0 : std::min(roster->members.size() - 1, most_watched);
  std::map<PeerId, Instant> silent;
  for (std::size_t step = 1; step <= count; ++step) {
    const auto place = static_cast<std::size_t>(me - roster->members.data()) + step;
    const Member& member = roster->members[place % roster->members.size()];
    const Probe probe{member.contact()};
    const Instant asked = self_.now();
    const Reached answer = co_await on(probe);
    if (answer.reached) {
      overlay_.meet(member.contact());
      break;
    }
    silent[member.id] = silent_since_.try_emplace(member.id, asked).first->second;
  }
  silent_since_ = silent;
  for (const auto& [id, since] : silent) {
    if (self_.now() - since >= patience) {
      co_await evict(*roster->find(id));
    }
  }
}

Task<Reached> Warden::on(Probe request) {
  const Hello hello;
  try {
    co_await links_.ask<member_actor>(request.peer, hello, brief_timeout);
  } catch (const Unreachable&) {
    co_return Reached{false};
  }
  co_return Reached{true};
}

Task<> Warden::evict(Member absent) {
  const auto roster = membership_.roster();
  // With no peer to take its place, the others are better off waiting for it.
  if (!roster->find(absent.id) || roster->members.size() <= roster->replicas) {
    co_return;
  }
  const std::map<PeerId, Greeting> greetings = co_await membership_.greet_all(roster);
  if (greetings.contains(absent.id) ||
      !can_do_without(absent.id, *roster, progress_of(greetings))) {
    co_return;
  }
  const Probe probe{absent.contact()};
  std::vector<Task<Reached>> opinions;
  for (const auto& [id, greeting] : greetings) {
    if (!links_.is_own(id) && opinions.size() < second_opinions) {
      opinions.push_back(links_.ask<repair_actor>(*roster->find(id), probe, disk_timeout));
    }
  }
  const std::vector<Reached> answers = co_await all_of(std::move(opinions));
  if (std::ranges::none_of(answers, &Reached::reached)) {
    co_await council_.propose(roster->without(absent.id));
  }
}

Task<> Warden::on(Leave) {
  if (std::exchange(moving_, true)) {
    throw Busy("it is joining or leaving already");
  }
  try {
    co_await leave();
  } catch (const std::exception&) {
    moving_ = false;
    throw;
  }
}

Task<> Warden::leave() {
  const PeerId me = membership_.me().id;
  co_await require_nothing_pinned();
  for (auto roster = membership_.roster(); roster->find(me); roster = membership_.roster()) {
    if (roster->members.size() == 1) {
      throw std::runtime_error("the last peer of a network cannot leave it, only be stopped");
    }
    const RosterRecord lean = co_await require_all_settled(roster);
    std::vector<Task<Done>> copies;
    for (const Member& member : roster->members) {
      copies.push_back(links_.ask<repair_actor>(member, Anticipate{me}, while_alive));
    }
    co_await all_of(std::move(copies));
    co_await council_.propose(lean.without(me));
  }
  co_await await_all_placed(membership_.roster()->epoch);
  co_await require_nothing_pinned();
  co_await membership_.note_left();
}

Task<> Warden::require_nothing_pinned() {
  const Reading strict;
  List request{"", std::string(store::listing_start(""))};
  for (bool more = true; more;) {
    const Page page = co_await catalog_.list(request, strict);
    for (const Located& document : page.documents) {
      if (pinned_peer(document.version.fields) == membership_.me().id) {
        throw std::runtime_error(fmt::format(
            "{} is placed here, and would be lost: put it again with another --place, or remove it",
            document.name));
      }
    }
    more = page.after.has_value();
    request.after = page.after.value_or("");
  }
}

Task<RosterRecord> Warden::require_all_settled(std::shared_ptr<const Roster> roster) {
  // A change that is just being finished is worth waiting for.
  for (const Instant deadline = self_.now() + Patience::for_contention;;) {
    const std::map<PeerId, Greeting> greetings = co_await membership_.greet_all(roster);
    for (const Member& member : roster->members) {
      if (!greetings.contains(member.id)) {
        throw Unreachable(
            fmt::format("every peer is needed for this, and {} is out of reach", member.label()));
      }
    }
    if (all_placed(*roster, greetings, roster->epoch)) {
      co_return trimmed(*roster);
    }
    if (self_.now() > deadline) {
      throw Busy("a repair is under way: try again when pando status shows none");
    }
    co_await self_.sleep(100ms);
  }
}

Task<> Warden::await_all_placed(Epoch epoch) {
  for (const Instant deadline = self_.now() + leave_patience; self_.now() < deadline;) {
    const auto roster = membership_.roster();
    const std::map<PeerId, Greeting> greetings = co_await membership_.greet_all(roster);
    if (all_placed(*roster, greetings, epoch)) {
      co_return;
    }
    // A member that is lost for good can be evicted only if another takes its place.
    if (greetings.size() < roster->members.size() && roster->members.size() <= roster->replicas) {
      throw Unreachable("another peer has failed meanwhile, so this one stays");
    }
    co_await self_.sleep(100ms);
  }
  throw Unreachable("the others have not taken over in time, so this peer stays");
}

}  // namespace pando::actors
