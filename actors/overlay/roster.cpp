#include "actors/overlay/roster.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace pando::actors {
namespace {

auto first_at(const std::vector<Member>& members, Key key) {
  return std::ranges::lower_bound(members, key, {},
                                  [](const Member& member) { return position(member.id); });
}

}  // namespace

std::string Member::label() const {
  return fmt::format("{} ({})", name, address.text());
}

bool Roster::well_formed() const {
  const auto disordered = [](const Member& left, const Member& right) {
    return left.id >= right.id;
  };
  return replicas > 0 && !members.empty() && members.size() <= member_limit &&
         std::ranges::adjacent_find(members, disordered) == members.end();
}

const Member* Roster::find(PeerId id) const {
  const auto found = first_at(members, position(id));
  return found != members.end() && found->id == id ? &*found : nullptr;
}

Holders Roster::successors(Key key, std::size_t count) const {
  const auto first = static_cast<std::size_t>(first_at(members, key) - members.begin());
  Holders holders(std::min(count, members.size()));
  for (std::size_t i = 0; i < holders.size(); ++i) {
    holders[i] = members[(first + i) % members.size()].id;
  }
  return holders;
}

bool Roster::holds(PeerId id, std::string_view name) const {
  return std::ranges::count(holders(name), id) > 0;
}

PeerId Roster::vacancy(std::uint64_t random) const {
  Key start{};
  std::uint64_t widest = 0;
  Key previous = position(members.back().id);
  for (const Member& member : members) {
    // Less one, so that the whole ring is the widest range and not an empty one.
    const std::uint64_t width = distance(previous, position(member.id)) - 1;
    if (width > widest) {
      widest = width;
      start = previous;
    }
    previous = position(member.id);
  }
  // Peers that join at once see the same range, and must not pick the same point in it.
  const Key point = start + (widest / 5 * 2 + random % (widest / 5));
  return PeerId{static_cast<std::uint64_t>(point)};
}

Roster Roster::with(Member newcomer) const {
  Roster next = *this;
  next.epoch = Epoch{count_of(epoch) + 1};
  newcomer.since = next.epoch;
  const auto place = first_at(next.members, position(newcomer.id));
  next.members.insert(place, std::move(newcomer));
  return next;
}

Roster Roster::before(PeerId id) const {
  const Epoch joined = find(id)->since;
  Roster earlier = *this;
  earlier.epoch = Epoch{count_of(joined) - 1};
  std::erase_if(earlier.members, [&](const Member& member) { return member.since >= joined; });
  return earlier;
}

void Roster::merge(const Roster& other) {
  Roster older = other;
  if (other.epoch > epoch) {
    std::swap(*this, older);
  }
  for (Member& member : members) {
    const Member* seen = older.find(member.id);
    if (seen && seen->incarnation > member.incarnation) {
      member = *seen;
    }
  }
}

}  // namespace pando::actors
