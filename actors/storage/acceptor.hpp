#pragma once

#include <deque>

#include "actors/index/protocol.hpp"
#include "actors/storage/protocol.hpp"

namespace pando::actors {

/// One holder's registers on disk. A document's version is the store's own binding of the name,
/// with the ballots beside it. A name without a leading slash is no document's, and is not scanned.
///
/// Calls block, and must come one at a time. A batch is granted or refused as a whole.
class Acceptor {
public:
  /// For each register, its entries for the index lists, or null.
  using Digests = std::span<const structure::DigestRef>;

  explicit Acceptor(store::Store& store) : store_(store) {}

  Vote read(std::vector<std::string> names) const;
  Vote scan(const std::string& prefix, const std::string& after) const;
  Vote transfer(std::span<const Arc> ranges, const std::string& after) const;
  Vote recall(const std::vector<std::string>& names, store::VersionNumber after) const;
  /// `run` tells this run of the peer from others.
  Sifted sift(const Sift& request, std::uint64_t run) const;
  Vote prepare(const Ballot& ballot, std::vector<std::string> names);
  /// The blocks must be in the store.
  Vote accept(const Ballot& ballot, const std::vector<Register>& registers, Digests digests);

  /// Those of another holder's registers that `learn` would take.
  std::vector<Register> news(std::vector<Register> registers) const;
  /// Takes what other holders have accepted, whether or not its blocks could be found.
  void learn(const std::vector<Register>& registers, Digests digests);
  /// Takes versions that other holders have in their histories.
  void remember(std::vector<store::Binding> versions);
  /// Erases the registers of names that it no longer holds.
  void forget(Callback<bool(const store::Binding&)> is_unwanted);

private:
  static constexpr std::size_t remembered_changes = 4 * page_size;

  void note_changes(const std::vector<Register>& registers);

  store::Store& store_;
  std::uint64_t changes_ = 0;
  /// The names of the last of those.
  std::deque<std::string> changed_;
};

}  // namespace pando::actors
