#include "index/paths/shelf.hpp"

namespace pando::paths {

Answer& Answer::operator+=(const Answer& more) {
  for (const auto& [holder, count] : more.holders) {
    holders[holder] += count;
  }
  partitions += more.partitions;
  updates += more.updates;
  subscribed = subscribed && more.subscribed;
  return *this;
}

bool Shelf::set(PeerId holder, const Entry& entry, bool present) {
  std::set<PeerId>& holders = entries_[entry];
  const bool changed = present ? holders.insert(holder).second : holders.erase(holder) > 0;
  if (holders.empty()) {
    entries_.erase(entry);
  }
  if (changed) {
    present ? ++load_ : --load_;
  }
  return changed;
}

std::map<Subscriber, std::int64_t> Shelf::apply(PeerId holder, std::span<const Entry> added,
                                                std::span<const Entry> removed,
                                                std::optional<Instant> time) {
  std::map<Subscriber, std::int64_t> changes;
  for (const bool present : {true, false}) {
    for (const Entry& entry : present ? added : removed) {
      if (!set(holder, entry, present)) {
        continue;
      }
      for (const auto& [subscriber, wanted] : subscriptions_) {
        if (wanted.range.contains(entry.key) && wanted.pattern.matches(entry.path)) {
          changes[subscriber] += present ? 1 : -1;
        }
      }
      if (time) {
        updates_.emplace_back(entry, *time);
      }
      if (updates_.size() > remembered_updates) {
        updates_.pop_front();
      }
    }
  }
  std::erase_if(changes, [](const auto& change) { return change.second == 0; });
  return changes;
}

Answer Shelf::search(const PathPattern& pattern, std::optional<Subscriber> subscriber,
                     Instant now) {
  const KeyRange range = pattern.range();
  Answer answer{.partitions = 1, .subscribed = subscriptions_.size() < most_subscribers};
  for (auto at = entries_.lower_bound({TrieKey{range.bits}});
       at != entries_.end() && range.contains(at->first.key); ++at) {
    if (pattern.matches(at->first.path)) {
      for (const PeerId holder : at->second) {
        ++answer.holders[holder];
      }
    }
  }
  for (const auto& [entry, time] : updates_) {
    if (range.contains(entry.key) && pattern.matches(entry.path)) {
      answer.updates += Frequency(1, time).at(now);
    }
  }
  if (subscriber && answer.subscribed) {
    subscriptions_.try_emplace(*subscriber, Subscription{pattern, range});
  }
  return answer;
}

}  // namespace pando::paths
