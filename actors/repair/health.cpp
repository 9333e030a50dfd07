#include "actors/repair/health.hpp"

#include <algorithm>

#include "actors/storage/quorum.hpp"

namespace pando::actors {
namespace {

std::size_t count_informed(const Holders& holders, Key key, const Roster& roster,
                           const Progress& settled) {
  return static_cast<std::size_t>(std::ranges::count_if(holders, [&](PeerId id) {
    const auto peer = settled.find(id);
    return peer != settled.end() && roster.is_informed(id, key, roster.epoch, peer->second);
  }));
}

}  // namespace

Health Health::of(const Roster& roster, const Progress& settled) {
  Health health;
  for (const Key key : roster.ring().ends(roster.epoch)) {
    const Holders holders = roster.holders(key);
    const std::size_t informed = count_informed(holders, key, roster, settled);
    ++health.ranges;
    health.under_replicated += informed < holders.size() ? 1 : 0;
    health.unavailable += informed < majority(holders) ? 1 : 0;
  }
  return health;
}

Progress progress_of(const std::map<PeerId, Greeting>& greetings) {
  Progress settled;
  for (const auto& [id, greeting] : greetings) {
    settled[id] = greeting.settled;
  }
  return settled;
}

bool all_settled(const Roster& roster, const Progress& settled, Epoch epoch) {
  return std::ranges::all_of(roster.members, [&](const Member& member) {
    const auto peer = settled.find(member.id);
    return peer != settled.end() && peer->second >= epoch;
  });
}

bool can_do_without(PeerId absent, const Roster& roster, const Progress& settled) {
  return std::ranges::all_of(
      roster.ring().ranges_of(absent, roster.epoch, roster.replicas), [&](const Arc& range) {
        const Holders holders = roster.holders(range.to);
        return count_informed(holders, range.to, roster, settled) >= witnesses(holders);
      });
}

}  // namespace pando::actors
