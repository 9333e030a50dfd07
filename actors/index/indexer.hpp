#pragma once

#include "actors/index/herald.hpp"
#include "actors/resources.hpp"
#include "actors/storage/canvasser.hpp"

namespace pando::actors {

/// Keeps a holder's index lists in step with its names. It gives small content its entries as that
/// is accepted. In the background it indexes the rest, and withdraws the entries of the versions
/// whose successors have been chosen.
class Indexer {
public:
  /// About 4 MB. A put or an edit does not wait while a larger document is indexed.
  static constexpr std::size_t most_blocks_at_once = 128;

  Indexer(Self& self, Links& links, Membership& membership, Canvasser& canvasser,
          Resources& resources, Herald& herald)
      : self_(self),
        links_(links),
        membership_(membership),
        canvasser_(canvasser),
        resources_(resources),
        herald_(herald) {}

  /// Gives a digest, or null, for each register, once those may be accepted. Their blocks must be
  /// in the store.
  Task<std::shared_ptr<const Herald::Arrival>> prepare(const std::vector<Register>& registers);
  /// Looks for work, after a pause in which more may come.
  void wake();

private:
  Task<> run();
  /// These say whether all names were confirmed.
  Task<bool> work();
  Task<bool> confirm(std::vector<std::string> names);

  Self& self_;
  Links& links_;
  Membership& membership_;
  Canvasser& canvasser_;
  Resources& resources_;
  Herald& herald_;
  bool is_running_ = false;
  bool has_news_ = false;
};

}  // namespace pando::actors
