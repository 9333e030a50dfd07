#pragma once

#include "actors/storage/block_cache.hpp"
#include "actors/storage/courier.hpp"
#include "actors/storage/throttle.hpp"

namespace pando::store {
class Collector;
}

namespace pando::actors {

/// A peer's blocks, and their transfers: the `depot_actor` interface.
class Depot {
public:
  /// How many transfers of blocks a peer takes in at once.
  static constexpr unsigned transfer_limit = 256;

  Depot(Self& self, Links& links, Membership& membership, store::Store& store, BlockCache& cache,
        Workers& workers)
      : self_(self),
        links_(links),
        membership_(membership),
        courier_(self, links, membership, workers),
        store_(store),
        cache_(cache),
        workers_(workers),
        repairs_(self) {}

  Throttle& repairs() { return repairs_; }

  Task<Hashes> on(Lacking request);
  Task<Outlet> on(Fetch request);
  Task<Deposited> on(Deposit request);
  Task<Cost> on(Stock request);
  enum class Need : std::uint8_t { first, all };
  /// It throws Unreachable if a block that is needed may lie out of reach; for `all`, also Damaged.
  Task<Blocks> on(Gather request, std::shared_ptr<Traffic> traffic = {}, Need need = Need::first);

  /// Gives what each of some peers has of the blocks that it is asked for, and asks no other.
  Task<Blocks> borrow(std::map<PeerId, Fetch> requests, std::shared_ptr<Traffic> traffic);
  /// Fetches and stores what it lacks of these trees.
  Task<store::Written> stock(std::vector<store::Hash> roots, Whereabouts where,
                             std::shared_ptr<Traffic> traffic, Throttle* throttle);
  /// Has a collection spare every block that is asked about or stored from now on; null for none.
  void report_to(std::shared_ptr<store::Collector> collector) { collector_ = std::move(collector); }

private:
  class Intake;

  Task<store::Written> copy(std::vector<store::Hash> hashes, Whereabouts where,
                            std::shared_ptr<Traffic> traffic, Throttle* throttle);
  /// Moves the blocks that are here, and sound, from `wanted` to `found`.
  void take_local(std::vector<store::Hash>& wanted, Blocks& found) const;

  Self& self_;
  Links& links_;
  Membership& membership_;
  Courier courier_;
  store::Store& store_;
  BlockCache& cache_;
  Workers& workers_;
  Throttle repairs_;
  std::shared_ptr<store::Collector> collector_;
  /// Each transfer that is being taken in holds a share of this.
  std::shared_ptr<Done> transfers_ = std::make_shared<Done>();
};

}  // namespace pando::actors
