#include "actors/storage/depot.hpp"

#include <unordered_set>

#include "actors/storage/block_stream.hpp"

namespace pando::actors {
namespace {

/// Received blocks are synced this many bytes at a time.
constexpr std::size_t sync_bytes = std::size_t{4} << 20;
constexpr std::size_t roots_per_manifest = 512;

}  // namespace

Task<Hashes> Depot::on(Lacking request) {
  co_await self_.offload(workers_, [&] {
    const store::Snapshot snapshot = store_.snapshot();
    std::erase_if(request.hashes,
                  [&](const store::Hash& hash) { return snapshot.has_block(hash); });
  });
  co_return Hashes{std::move(request.hashes)};
}

Task<Hashes> Depot::on(Manifest request) {
  co_return co_await self_.offload(workers_, [&] {
    const store::Snapshot snapshot = store_.snapshot();
    std::unordered_set<store::Hash> seen;
    Hashes manifest;
    for (const store::Hash& root : request.roots) {
      for (const store::Hash& hash : snapshot.blocks_of(root)) {
        if (seen.insert(hash).second) {
          manifest.hashes.push_back(hash);
        }
      }
    }
    return manifest;
  });
}

Task<Outlet> Depot::on(Fetch request) {
  const auto load = [&store = store_](const store::Hash& hash) {
    std::optional<std::string> block = store.snapshot().block(hash);
    if (!block) {
      throw store::Damaged(fmt::format("a holder has lost block {}", hash.hex()));
    }
    return std::move(*block);
  };
  co_return open_outlet(self_,
                        std::make_shared<BlockFeed>(std::move(request.hashes), load, workers_));
}

Task<Deposited> Depot::on(Deposit request) {
  const Inlet::Origin origin{"the sender of the blocks"};
  const auto inlet = std::make_shared<Inlet>(self_.inbox(), request.blocks, origin);
  if (links_.is_own(request.holder)) {
    const store::Written written = co_await receive(inlet);
    co_return Deposited{written};
  }
  const Member holder = membership_.member(request.holder);
  request.blocks = open_outlet(self_, inlet);
  co_return co_await links_.ask<depot_actor>(holder, request, transfer_timeout);
}

Task<Cost> Depot::on(Stock request) {
  std::map<PeerId, std::vector<store::Hash>> roots_by_source;
  co_await self_.offload(workers_, [&] {
    const store::Snapshot snapshot = store_.snapshot();
    for (const Content& content : request.contents) {
      if (!snapshot.has_block(content.root)) {
        roots_by_source[content.source].push_back(content.root);
      }
    }
  });

  const auto traffic = std::make_shared<Traffic>();
  for (const auto& [source, roots] : roots_by_source) {
    for (std::span rest(roots); !rest.empty();) {
      const auto some = rest.first(std::min(rest.size(), roots_per_manifest));
      rest = rest.subspan(some.size());
      co_await copy_from(source, std::vector(some.begin(), some.end()), traffic);
    }
  }
  Cost cost;
  traffic->add_to(cost.statistics);
  co_return cost;
}

Task<> Depot::copy_from(PeerId source, std::vector<store::Hash> roots,
                        std::shared_ptr<Traffic> traffic) {
  Hashes manifest = co_await manifest_at(source, std::move(roots), traffic);
  const Lacking all{std::move(manifest.hashes)};
  const Hashes lacking = co_await on(all);
  const std::shared_ptr<Inlet> inlet = co_await fetch_from(source, lacking.hashes, traffic);
  co_await receive(inlet);
}

Task<Hashes> Depot::manifest_at(PeerId source, std::vector<store::Hash> roots,
                                std::shared_ptr<Traffic> traffic) {
  const Member member = membership_.member(source);
  const Manifest request{std::move(roots)};
  co_return co_await links_.ask<depot_actor>(member, request, disk_timeout, traffic);
}

Task<std::shared_ptr<Inlet>> Depot::fetch_from(PeerId source, std::vector<store::Hash> hashes,
                                               std::shared_ptr<Traffic> traffic) {
  const Member member = membership_.member(source);
  const Fetch request{std::move(hashes)};
  const Outlet outlet = co_await links_.ask<depot_actor>(member, request, disk_timeout, traffic);
  co_return links_.inlet(member, outlet, traffic);
}

Task<store::Written> Depot::receive(std::shared_ptr<Inlet> inlet) {
  const std::shared_ptr<Done> share = transfers_;
  if (share.use_count() > transfer_limit + 1) {
    throw Busy("it is taking in too many documents at once");
  }
  store::Written written;
  std::vector<store::Block> blocks;
  std::size_t bytes = 0;
  for (bool last = false; !last;) {
    const Delivery delivery = co_await inlet->next(self_);
    if (delivery.failure) {
      std::rethrow_exception(delivery.failure->exception());
    }
    for (const Frame& frame : delivery.frames) {
      blocks.push_back(to_block(frame));
      bytes += frame.bytes.size();
    }
    last = delivery.last;
    if (bytes >= sync_bytes || (last && bytes > 0)) {
      const store::Written saved = co_await self_.offload(workers_, [&] { return save(blocks); });
      written = {written.blocks + saved.blocks, written.bytes + saved.bytes};
      blocks.clear();
      bytes = 0;
    }
  }
  co_return written;
}

store::Written Depot::save(const std::vector<store::Block>& blocks) {
  for (const store::Block& block : blocks) {
    store::verify_block(block);
  }
  return store_.transact([&](store::Transaction& transaction) {
    for (const store::Block& block : blocks) {
      transaction.add_block(block);
    }
  });
}

}  // namespace pando::actors
