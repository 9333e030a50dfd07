#pragma once

#include "actors/storage/acceptor.hpp"
#include "actors/storage/depot.hpp"
#include "actors/storage/history.hpp"

namespace pando::actors {

/// The `holder_actor` interface: an acceptor that votes only while the roster lets it.
class Holder {
public:
  /// `disk` is the one thread that also saves the roster.
  Holder(Self& self, Membership& membership, Depot& depot, store::Store& store, Workers& disk)
      : self_(self), membership_(membership), depot_(depot), acceptor_(store), disk_(disk) {}

  Task<Vote> on(Read request);
  Task<Vote> on(Scan request);
  Task<Vote> on(Recall request);
  Task<Vote> on(Prepare request);
  Task<Vote> on(Accept request);

  /// Takes whatever is newer of what other holders have, with its blocks.
  Task<> learn(std::vector<Verdict> verdicts);
  /// The same for earlier versions; but one whose blocks are lost is left out.
  Task<> learn(std::vector<Recalled> versions);
  /// Erases what it keeps of names that others have taken over.
  Task<> forget_foreign_names(const Roster& roster);

  /// Throws Busy unless it may vote in this epoch.
  void check_entitled(Epoch epoch) const;

private:
  /// Says whether any peer still had the blocks.
  Task<bool> stock(std::span<const Recalled> versions);

  Self& self_;
  Membership& membership_;
  Depot& depot_;
  Acceptor acceptor_;
  Workers& disk_;
};

}  // namespace pando::actors
