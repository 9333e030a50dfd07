#pragma once

#include "actors/index/herald.hpp"

namespace pando::actors {

/// A reader of the path index. It trusts the trie only while every holder's oath is sure to last.
class PathFinder {
public:
  /// How long a search waits for a roll, before it does without the trie.
  static constexpr Duration patience = 500ms;

  PathFinder(Self& self, Links& links, Membership& membership, PGrid& grid, Herald& herald)
      : self_(self), links_(links), membership_(membership), grid_(grid), herald_(herald) {}

  /// The members of an epoch that may hold a document with a path that matches. Nothing if the
  /// path index cannot tell now.
  Task<std::optional<std::set<PeerId>>> holders_of(paths::PathPattern pattern, Epoch epoch,
                                                   std::shared_ptr<Traffic> traffic);

  /// It swears as a holder, and notes when it did.
  Task<Oath> on(Swear request);
  Task<> on(Proclaim request);
  Task<FoundHolders> on(FindHolders request);

private:
  struct Lease {
    Generation generation{};
    Epoch epoch{};
    Instant until;
    std::vector<PeerId> unlisted;
  };

  bool has_lease(Epoch epoch, Duration for_at_least = {}) const;
  Task<> ask_for_roll();
  Task<> await_lease();
  void wake_waiters();

  Self& self_;
  Links& links_;
  Membership& membership_;
  PGrid& grid_;
  Herald& herald_;

  std::uint64_t roll_ = 0;
  Epoch roll_epoch_{};
  Instant sworn_at_;
  Lease lease_;
  /// When it began to ask for a roll, until the next proclamation.
  std::optional<Instant> asking_since_;
  std::vector<Promise<>> waiting_;
};

}  // namespace pando::actors
