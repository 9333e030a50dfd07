#include "actors/overlay/roster.hpp"

#include <algorithm>

#include "actors/messaging/wire.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/fingerprint.hpp"

namespace pando::actors {

bool RosterRecord::well_formed() const {
  const auto disordered = [](const Member& left, const Member& right) {
    return left.id >= right.id;
  };
  const auto has_points = [](const Member& member) {
    return member.points > 0 && member.points <= Member::usual_points;
  };
  const auto is_present = [&](const Member& member) {
    return has_points(member) && member.since <= epoch && member.until == Epoch::never;
  };
  const auto is_past = [&](const Member& member) {
    return has_points(member) && member.until <= epoch;
  };
  return replicas > 0 && replicas <= member_limit && !members.empty() &&
         members.size() <= member_limit && departed.size() <= member_limit && earliest <= epoch &&
         epoch != Epoch::never &&
         std::ranges::adjacent_find(members, disordered) == members.end() &&
         std::ranges::all_of(members, is_present) && std::ranges::all_of(departed, is_past);
}

const Member* RosterRecord::find(PeerId id) const {
  const auto found = std::ranges::lower_bound(members, id, {}, &Member::id);
  return found != members.end() && found->id == id ? &*found : nullptr;
}

const Member& RosterRecord::named(std::string_view given) const {
  const auto peer = std::ranges::find_if(members, [given](const Member& it) {
    return it.name == given || it.address.text() == given || hex(it.id) == given;
  });
  if (peer == members.end()) {
    raise("FODC0002", "there is no peer '{}': pando peers lists them", excerpt(given));
  }
  return *peer;
}

const Member* RosterRecord::find_any(PeerId id) const {
  if (const Member* member = find(id)) {
    return member;
  }
  const auto found = std::ranges::find(departed.rbegin(), departed.rend(), id, &Member::id);
  return found == departed.rend() ? nullptr : &*found;
}

RosterRecord RosterRecord::with(Member peer) const {
  RosterRecord later = without(peer.id);
  peer.since = later.epoch;
  peer.until = Epoch::never;
  peer.points = Member::usual_points;
  const auto place = std::ranges::lower_bound(later.members, peer.id, {}, &Member::id);
  later.members.insert(place, std::move(peer));
  return later;
}

RosterRecord RosterRecord::without(PeerId peer) const {
  RosterRecord later = *this;
  later.epoch = next(epoch);
  if (const Member* member = find(peer)) {
    later.departed.emplace_back(*member).until = later.epoch;
    later.members.erase(later.members.begin() + (member - members.data()));
  }
  return later;
}

void RosterRecord::merge(const RosterRecord& other) {
  RosterRecord older = other;
  if (other.epoch > epoch) {
    std::swap(*this, older);
  }
  for (const std::vector<Member>* some : {&older.members, &older.departed}) {
    for (const Member& member : *some) {
      update(member);
    }
  }
}

void RosterRecord::update(const Member& peer) {
  const auto renew = [&peer](Member& known) {
    if (known.id == peer.id && known.incarnation < peer.incarnation) {
      known.name = peer.name;
      known.address = peer.address;
      known.incarnation = peer.incarnation;
    }
  };
  if (const Member* member = find(peer.id)) {
    renew(members[static_cast<std::size_t>(member - members.data())]);
  }
  std::ranges::for_each(departed, renew);
}

Roster::Roster(RosterRecord record)
    : RosterRecord(std::move(record)),
      ring_(Ring::of(members, departed)),
      digest_(fingerprint(wire::encode<RosterRecord>(*this).bytes)) {}

Holders Roster::holders(std::string_view name) const {
  return ring_->successors(key_of(name), epoch, names_data(name) ? replicas : council_size);
}

bool Roster::holds(PeerId peer, std::string_view name) const {
  return std::ranges::count(holders(name), peer) > 0;
}

bool Roster::is_gain(PeerId peer, Key key, Epoch at) const {
  const Holders before = holders(key, previous(at));
  return std::ranges::count(before, peer) == 0 || before.size() > holders(key, at).size();
}

std::vector<Arc> Roster::gains(PeerId peer, Epoch at) const {
  std::vector<Arc> ranges = ring_->ranges_of(peer, at, replicas);
  std::erase_if(ranges, [&](const Arc& range) { return !is_gain(peer, range.to, at); });
  return ranges;
}

bool Roster::is_informed(PeerId holder, Key key, Epoch at, Epoch settled) const {
  if (settled < at && settled < earliest) {
    return false;
  }
  for (; at > settled; at = previous(at)) {
    if (is_gain(holder, key, at)) {
      return false;
    }
  }
  return true;
}

}  // namespace pando::actors
