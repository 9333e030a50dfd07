#include "actors/overlay/ring.hpp"

#include <algorithm>
#include <list>
#include <mutex>
#include <set>

#include "xquery/model/fingerprint.hpp"

namespace pando::actors {

bool in_arcs(Key key, std::span<const Arc> arcs) {
  const auto next = std::ranges::lower_bound(arcs, key, {}, &Arc::to);
  const auto arc = next == arcs.end() ? arcs.begin() : next;
  return arc != arcs.end() && in_arc(key, arc->from, arc->to);
}

std::shared_ptr<const Ring> Ring::of(std::span<const Member> members,
                                     std::span<const Member> departed) {
  std::vector<Tenure> tenures;
  for (const std::span<const Member> some : {members, departed}) {
    for (const Member& member : some) {
      tenures.push_back({member.id, member.since, member.until, member.points});
    }
  }
  static std::mutex mutex;
  static std::list<std::weak_ptr<const Ring>> in_use;
  const std::lock_guard lock(mutex);
  in_use.remove_if([](const auto& ring) { return ring.expired(); });
  for (const std::weak_ptr<const Ring>& known : in_use) {
    if (auto ring = known.lock(); ring && ring->tenures_ == tenures) {
      return ring;
    }
  }
  auto ring = std::make_shared<const Ring>(Ring(std::move(tenures)));
  in_use.push_front(ring);
  return ring;
}

Ring::Ring(std::vector<Tenure> tenures) : tenures_(std::move(tenures)) {
  for (std::uint32_t tenure = 0; tenure < tenures_.size(); ++tenure) {
    for (std::uint32_t number = 0; number < tenures_[tenure].points; ++number) {
      points_.push_back({key_of_point(tenures_[tenure].peer, number), tenure});
    }
  }
  std::ranges::stable_sort(points_, {}, &Point::key);
}

Key Ring::key_of_point(PeerId peer, std::uint32_t number) {
  return number == 0 ? position(peer) : Key{mix(mix(static_cast<std::uint64_t>(peer), number), 0)};
}

std::size_t Ring::first_at(Key key) const {
  return static_cast<std::size_t>(std::ranges::lower_bound(points_, key, {}, &Point::key) -
                                  points_.begin());
}

Holders Ring::successors(Key key, Epoch epoch, std::size_t count) const {
  // Else a small network would be searched right round for each key.
  if (count >= tenures_.size() / 2) {
    count = std::min<std::size_t>(count, std::ranges::count_if(tenures_, [epoch](const Tenure& it) {
                                    return it.covers(epoch);
                                  }));
  }
  Holders holders;
  holders.reserve(count);
  const std::size_t first = first_at(key);
  for (std::size_t step = 0; step < points_.size() && holders.size() < count; ++step) {
    const Tenure& tenure = tenures_[points_[(first + step) % points_.size()].tenure];
    if (tenure.covers(epoch) && std::ranges::count(holders, tenure.peer) == 0) {
      holders.push_back(tenure.peer);
    }
  }
  return holders;
}

std::vector<Arc> Ring::ranges_of(PeerId peer, Epoch epoch, std::size_t count) const {
  const auto own = std::ranges::find_if(
      tenures_, [&](const Tenure& it) { return it.peer == peer && it.covers(epoch); });
  const auto before = [this](std::size_t at) { return (at + points_.size() - 1) % points_.size(); };
  std::vector<Arc> ranges;
  // Back from each of its points, until another of its own or enough of others' have come between.
  for (std::uint32_t number = 0; own != tenures_.end() && number < own->points; ++number) {
    std::set<PeerId> between;
    std::size_t at = first_at(key_of_point(peer, number));
    do {
      const Point& start = points_[before(at)];
      if (start.key != points_[at].key || points_.front().key == points_.back().key) {
        ranges.push_back({start.key, points_[at].key});
      }
      if (tenures_[start.tenure].covers(epoch)) {
        between.insert(tenures_[start.tenure].peer);
      }
      at = before(at);
    } while (between.size() < count && !between.contains(peer));
  }
  std::ranges::sort(ranges, {}, &Arc::to);
  const auto same = [](const Arc& left, const Arc& right) { return left.to == right.to; };
  ranges.erase(std::unique(ranges.begin(), ranges.end(), same), ranges.end());
  return ranges;
}

std::vector<Key> Ring::ends(Epoch epoch) const {
  std::vector<Key> keys;
  for (const Point& point : points_) {
    if (tenures_[point.tenure].covers(epoch)) {
      keys.push_back(point.key);
    }
  }
  return keys;
}

}  // namespace pando::actors
