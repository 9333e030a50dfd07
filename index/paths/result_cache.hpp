#pragma once

#include "index/paths/cache_policy.hpp"
#include "index/paths/shelf.hpp"

namespace pando::paths {

/// The results that one peer is responsible for, with the statistics of their patterns. A result is
/// kept while the broadcasts that it saves take more messages than its updates (section 4.3).
class ResultCache {
public:
  static constexpr std::size_t most_patterns = 1024;

  explicit ResultCache(CachePolicy policy = {}) : policy_(policy) {}

  struct Lookup {
    /// The result, if it is cached.
    std::optional<HolderCounts> holders;
    /// Else, if it is to be: the ticket with which the broadcast must subscribe.
    std::optional<std::uint64_t> ticket;
  };
  Lookup look_up(const std::string& pattern, Instant now);
  /// Takes the answer to the broadcast that followed a lookup; null if that failed.
  void complete(const std::string& pattern, std::optional<std::uint64_t> ticket,
                const Answer* answer, Instant now);
  /// False if no more changes are wanted under this ticket.
  bool update(std::uint64_t ticket, PeerId holder, std::int64_t change, Instant now);

private:
  struct Result {
    Frequency searches;
    Frequency updates;
    /// 0 until there has been a broadcast.
    std::uint64_t partitions = 0;
    std::optional<std::uint64_t> ticket;
    /// Changes may come before the answer. They are sums, so the order does not matter.
    HolderCounts holders;
    bool complete = false;
  };

  bool pays(const Result& result, Instant now) const;
  void drop(Result& result);
  void make_room(Instant now);

  CachePolicy policy_;
  std::map<std::string, Result> results_;
  std::map<std::uint64_t, Result*> by_ticket_;
  std::uint64_t tickets_ = 0;
};

}  // namespace pando::paths
