#pragma once

#include <deque>
#include <map>
#include <set>

#include "index/paths/frequency.hpp"
#include "index/paths/trie.hpp"

namespace pando::paths {

/// A suffix of a path.
struct Entry {
  TrieKey key{};
  std::string path;

  auto operator<=>(const Entry&) const = default;
};

/// For each holder of documents, how many of its entries match a pattern.
using HolderCounts = std::map<PeerId, std::int64_t>;

/// A cache that is to be told of every change to one result.
struct Subscriber {
  PeerId peer{};
  std::uint64_t ticket = 0;

  auto operator<=>(const Subscriber&) const = default;
};

/// What the partitions of a sub-trie say of a pattern. The statistics travel with it, so that
/// gossiping them costs no message.
struct Answer {
  Answer& operator+=(const Answer& more);

  HolderCounts holders;
  std::uint64_t partitions = 0;
  /// How often the result has changed of late, as a Frequency.
  double updates = 0;
  /// Whether every partition took the subscriber.
  bool subscribed = true;
};

/// The entries of one partition at one replica, and its list of cached queries.
class Shelf {
public:
  static constexpr std::size_t most_subscribers = 4096;

  /// Gives, for each subscriber whose result this changes, the change in the holder's count. An
  /// entry that is only being moved here has no `time`, and is no update to the statistics.
  std::map<Subscriber, std::int64_t> apply(PeerId holder, std::span<const Entry> added,
                                           std::span<const Entry> removed,
                                           std::optional<Instant> time);
  Answer search(const PathPattern& pattern, std::optional<Subscriber> subscriber, Instant now);
  void unsubscribe(const Subscriber& subscriber) { subscriptions_.erase(subscriber); }

  /// Counts an entry once for each holder.
  std::uint64_t load() const { return load_; }

private:
  static constexpr std::size_t remembered_updates = 1024;

  struct Subscription {
    PathPattern pattern;
    KeyRange range;
  };

  /// False if that changes nothing.
  bool set(PeerId holder, const Entry& entry, bool present);

  std::map<Entry, std::set<PeerId>> entries_;
  std::uint64_t load_ = 0;
  std::map<Subscriber, Subscription> subscriptions_;
  std::deque<std::pair<Entry, Instant>> updates_;
};

}  // namespace pando::paths
