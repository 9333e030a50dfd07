#pragma once

#include "actors/channel/inlet.hpp"
#include "actors/overlay/membership.hpp"
#include "actors/storage/protocol.hpp"

namespace pando::actors {

/// A peer's blocks, and their transfers: the `depot_actor` interface.
class Depot {
public:
  /// How many streams of blocks a peer takes in at once.
  static constexpr unsigned transfer_limit = 256;

  Depot(Self& self, Links& links, Membership& membership, store::Store& store, Workers& workers)
      : self_(self), links_(links), membership_(membership), store_(store), workers_(workers) {}

  Task<Hashes> on(Lacking request);
  Task<Hashes> on(Manifest request);
  Task<Outlet> on(Fetch request);
  Task<Deposited> on(Deposit request);
  Task<Cost> on(Stock request);

  /// Lists the blocks of documents at a member.
  Task<Hashes> manifest_at(PeerId source, std::vector<store::Hash> roots,
                           std::shared_ptr<Traffic> traffic);
  /// Opens a stream of blocks from a member.
  Task<std::shared_ptr<Inlet>> fetch_from(PeerId source, std::vector<store::Hash> hashes,
                                          std::shared_ptr<Traffic> traffic);

private:
  Task<> copy_from(PeerId source, std::vector<store::Hash> roots, std::shared_ptr<Traffic> traffic);
  Task<store::Written> receive(std::shared_ptr<Inlet> inlet);
  store::Written save(const std::vector<store::Block>& blocks);

  Self& self_;
  Links& links_;
  Membership& membership_;
  store::Store& store_;
  Workers& workers_;
  /// Each stream that is being taken in holds a share of this.
  std::shared_ptr<Done> transfers_ = std::make_shared<Done>();
};

}  // namespace pando::actors
