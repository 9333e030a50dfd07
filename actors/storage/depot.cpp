#include "actors/storage/depot.hpp"

#include <algorithm>

#include "actors/storage/block_stream.hpp"
#include "actors/storage/lending.hpp"
#include "index/store/name.hpp"
#include "index/upkeep/collector.hpp"

namespace pando::actors {
namespace {

/// Received blocks are synced this many bytes at a time.
constexpr std::size_t sync_bytes = std::size_t{4} << 20;

void spare(const std::shared_ptr<store::Collector>& collector, const store::Hash& hash) {
  if (collector) {
    collector->spare(hash);
  }
}

/// Nothing for a block whose place is damaged.
std::optional<std::string> stored_block(const store::Snapshot& snapshot, const store::Hash& hash) {
  try {
    return snapshot.block(hash);
  } catch (const store::Damaged&) {
    return std::nullopt;
  }
}

}  // namespace

/// Stores the sound blocks of one transfer.
class Depot::Intake {
public:
  explicit Intake(Depot& depot, Throttle* throttle = nullptr)
      : depot_(depot), throttle_(throttle), share_(depot.transfers_) {
    if (share_.use_count() > transfer_limit + 1) {
      throw Busy("it is taking in too many documents at once");
    }
  }

  Task<> add(std::vector<store::Block> blocks) {
    std::size_t bytes = 0;
    for (store::Block& block : blocks) {
      bytes += block.bytes.size();
      waiting_.push_back(std::move(block));
    }
    bytes_ += bytes;
    if (throttle_ != nullptr) {
      co_await throttle_->pass(bytes);
    }
    if (bytes_ >= sync_bytes) {
      co_await sync();
    }
  }

  /// Gives all that has been written so far.
  Task<store::Written> sync() {
    const std::vector<store::Block> blocks = std::exchange(waiting_, {});
    const std::shared_ptr<store::Collector> collector = depot_.collector_;
    bytes_ = 0;
    if (!blocks.empty()) {
      const store::Written saved = co_await depot_.self_.offload(depot_.workers_, [&] {
        std::ranges::for_each(blocks, [&](const store::Block& it) { spare(collector, it.hash); });
        return depot_.store_.transact([&blocks](store::Transaction& transaction) {
          std::ranges::for_each(blocks, [&](const store::Block& it) { transaction.add_block(it); });
        });
      });
      written_ += saved;
    }
    co_return written_;
  }

private:
  Depot& depot_;
  Throttle* throttle_;
  std::shared_ptr<Done> share_;
  std::vector<store::Block> waiting_;
  std::size_t bytes_ = 0;
  store::Written written_;
};

Task<Hashes> Depot::on(Lacking request) {
  const std::shared_ptr<store::Collector> collector = collector_;
  co_await self_.offload(workers_, [&] {
    std::ranges::for_each(request.hashes, [&](const store::Hash& it) { spare(collector, it); });
    const store::Snapshot snapshot = store_.snapshot();
    std::erase_if(request.hashes,
                  [&](const store::Hash& hash) { return snapshot.has_block(hash); });
  });
  co_return Hashes{std::move(request.hashes)};
}

Task<Outlet> Depot::on(Fetch request) {
  const auto load = [&store = store_, &cache = cache_](const store::Hash& hash) {
    if (std::optional<std::string> stored = stored_block(store.snapshot(), hash)) {
      return stored;
    }
    const std::shared_ptr<const std::string> lent = cache.find(lending_key(hash));
    return lent ? std::optional(*lent) : std::nullopt;
  };
  co_return open_outlet(self_,
                        std::make_shared<BlockFeed>(std::move(request.hashes), load, workers_));
}

Task<Deposited> Depot::on(Deposit request) {
  const Inlet::Origin origin{"the sender of the blocks"};
  const auto inlet = std::make_shared<Inlet>(self_.inbox(), request.blocks, origin);
  if (!links_.is_own(request.holder)) {
    const Member holder = membership_.member(request.holder);
    request.blocks = open_outlet(self_, inlet);
    co_return co_await links_.ask<depot_actor>(holder, request, transfer_timeout);
  }
  Intake intake(*this);
  for (bool last = false; !last;) {
    std::vector<store::Block> blocks = co_await next_blocks(self_, *inlet, last);
    co_await self_.offload(workers_, [&] {
      for (const store::Block& block : blocks) {
        if (!store::is_sound(block.hash, block.bytes)) {
          throw store::Damaged(fmt::format("block {} does not match its hash", block.hash.hex()));
        }
      }
    });
    co_await intake.add(std::move(blocks));
  }
  const store::Written written = co_await intake.sync();
  co_return Deposited{written};
}

Task<Cost> Depot::on(Stock request) {
  std::map<PeerId, std::vector<store::Hash>> roots_by_source;
  for (const Content& content : request.contents) {
    roots_by_source[content.source].push_back(content.root);
  }
  const auto traffic = std::make_shared<Traffic>();
  Throttle* const throttle = request.is_repair ? &repairs_ : nullptr;
  store::Written written;
  for (auto& [source, roots] : roots_by_source) {
    const Whereabouts there{{source}};
    written += co_await stock(std::move(roots), there, traffic, throttle);
  }
  if (!request.scattered.empty()) {
    const Lacking question{std::move(request.scattered)};
    Hashes lacking = co_await on(question);
    const Whereabouts by_hash;
    written += co_await copy(std::move(lacking.hashes), by_hash, traffic, throttle);
  }
  Cost cost{{.blocks_written = written.blocks, .bytes_written = written.bytes}};
  traffic->add_to(cost.statistics);
  co_return cost;
}

Task<store::Written> Depot::stock(std::vector<store::Hash> roots, Whereabouts where,
                                  std::shared_ptr<Traffic> traffic, Throttle* throttle) {
  store::Written written;
  // A level at a time, since only a block says what its children are.
  while (true) {
    const std::shared_ptr<store::Collector> collector = collector_;
    roots = co_await self_.offload(workers_, [&] {
      std::ranges::for_each(roots, [&](const store::Hash& root) { spare(collector, root); });
      return store_.snapshot().missing_below(roots);
    });
    if (roots.empty()) {
      co_return written;
    }
    written += co_await copy(roots, where, traffic, throttle);
  }
}

Task<store::Written> Depot::copy(std::vector<store::Hash> hashes, Whereabouts where,
                                 std::shared_ptr<Traffic> traffic, Throttle* throttle) {
  Intake intake(*this, throttle);
  const Courier::Sink sink = std::bind_front(&Intake::add, &intake);
  const Courier::Shortfall shortfall =
      co_await courier_.fetch(std::move(hashes), std::move(where), sink, std::move(traffic));
  const store::Written written = co_await intake.sync();
  shortfall.require_none();
  co_return written;
}

Task<Blocks> Depot::on(Gather request, std::shared_ptr<Traffic> traffic, Need need) {
  std::vector<store::Hash>& wanted = request.hashes;
  if (wanted.empty() || wanted.size() > gather_limit) {
    throw std::invalid_argument(fmt::format("one request is for 1 to {} blocks", gather_limit));
  }
  const store::Hash first = wanted.front();
  Blocks found;
  co_await self_.offload(workers_, [&] { take_local(wanted, found); });

  const Courier::Sink sink = [&](std::vector<store::Block> blocks) {
    for (store::Block& block : blocks) {
      cache_.add(block.hash, std::make_shared<const std::string>(block.bytes));
      found.blocks.push_back(std::move(block));
    }
    return ready();
  };
  const Whereabouts where = Whereabouts::of(*membership_.roster(), request.name, request.fields);
  const Courier::Shortfall shortfall = co_await courier_.fetch(wanted, where, sink, traffic);
  if (!shortfall.absence.empty() && std::ranges::count(shortfall.missing, first) > 0) {
    throw Unreachable(
        fmt::format("cannot read {}: {}", store::label_of(request.name), shortfall.absence));
  }
  if (need == Need::all) {
    shortfall.require_none();
  }
  co_return found;
}

Task<Blocks> Depot::borrow(std::map<PeerId, Fetch> requests, std::shared_ptr<Traffic> traffic) {
  Blocks found;
  const Courier::Sink sink = [&found](std::vector<store::Block> blocks) {
    std::ranges::move(blocks, std::back_inserter(found.blocks));
    return ready();
  };
  const std::shared_ptr<const Roster> roster = membership_.roster();
  std::vector<Task<Courier::Shortfall>> fetches;
  for (auto& [peer, request] : requests) {
    if (const Member* const member = roster->find(peer)) {
      fetches.push_back(courier_.fetch_from(*member, std::move(request), sink, traffic));
    }
  }
  co_await all_of(std::move(fetches));
  co_return found;
}

void Depot::take_local(std::vector<store::Hash>& wanted, Blocks& found) const {
  const store::Snapshot snapshot = store_.snapshot();
  std::erase_if(wanted, [&](const store::Hash& hash) {
    if (const std::shared_ptr<const std::string> cached = cache_.find(hash)) {
      found.blocks.push_back({hash, *cached});
      return true;
    }
    std::optional<std::string> bytes = stored_block(snapshot, hash);
    if (!bytes || !store::is_sound(hash, *bytes)) {
      return false;
    }
    found.blocks.push_back({hash, std::move(*bytes)});
    return true;
  });
}

}  // namespace pando::actors
