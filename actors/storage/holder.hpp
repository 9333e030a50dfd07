#pragma once

#include "actors/index/indexer.hpp"
#include "actors/storage/acceptor.hpp"
#include "actors/storage/depot.hpp"
#include "actors/storage/history.hpp"

namespace pando::actors {

/// The `holder_actor` and `list_actor` interfaces: an acceptor that votes only while the roster
/// lets it.
class Holder {
public:
  /// `disk` is the one thread that also saves the roster.
  Holder(Self& self, Membership& membership, Depot& depot, Indexer& indexer, Herald& herald,
         store::Store& store, Workers& disk)
      : self_(self),
        membership_(membership),
        depot_(depot),
        indexer_(indexer),
        herald_(herald),
        acceptor_(store),
        disk_(disk) {}

  /// Calls `missed` whenever it fails to accept what others may have.
  void on_missed_write(std::function<void()> missed) { missed_ = std::move(missed); }
  /// How many registers it has copied from other holders.
  std::uint64_t learned() const { return learned_; }

  Task<Vote> on(Read request);
  Task<Vote> on(Scan request);
  Task<Vote> on(Transfer request);
  Task<Vote> on(Recall request);
  Task<Vote> on(Prepare request);
  Task<Vote> on(Accept request);
  Task<Sifted> on(Sift request);

  /// Takes whatever is newer of what other holders have, with its blocks.
  Task<> learn(std::vector<Verdict> verdicts);
  /// The same for earlier versions; but one whose blocks are lost is left out.
  Task<> learn(std::vector<Recalled> versions);
  /// Erases what it keeps of names that others have taken over.
  Task<> forget_foreign_names(const Roster& roster);

  /// Throws Busy unless this is its epoch.
  void require_epoch(Epoch epoch) const;

private:
  void require_fence(Epoch fence) const;
  /// Asks the acceptor, and says how far this peer had come when it did.
  template <class Question>
  Task<std::invoke_result_t<Question>> consult(Question question);
  /// For each, whether its blocks are here now; they are not if no peer has them any more.
  Task<std::vector<bool>> stock(std::vector<Recalled> versions);
  Task<bool> stock_together(std::span<const Recalled> versions);

  Self& self_;
  Membership& membership_;
  Depot& depot_;
  Indexer& indexer_;
  Herald& herald_;
  Acceptor acceptor_;
  Workers& disk_;
  std::function<void()> missed_ = [] {};
  std::uint64_t learned_ = 0;
  std::optional<std::uint64_t> run_;
};

}  // namespace pando::actors
