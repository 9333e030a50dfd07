#include "actors/storage/upload.hpp"

#include <set>
#include <unordered_map>

#include "actors/messaging/workers.hpp"
#include "actors/storage/block_stream.hpp"

namespace pando::actors {
namespace {

/// As many writes as go in one commit, with their blocks apart.
struct Batch {
  bool takes(const store::Write& write) const {
    return commit.changes.size() < page_size && !names.contains(write.name);
  }

  void add(store::Write write) {
    names.insert(write.name);
    Change change{write.name, std::nullopt, write.expected, write.fields};
    if (write.document) {
      change.content = Content{write.document->root};
      Offered& offered = offer.documents.emplace_back(Offered{write.name, write.fields});
      for (store::Block& block : write.document->blocks) {
        offered.blocks.push_back(block.hash);
        blocks.try_emplace(block.hash, std::move(block.bytes));
      }
      if (store::placement_of(write.fields) == store::Placement::scatter) {
        change.scattered = offered.blocks;
      }
    }
    commit.changes.push_back(std::move(change));
  }

  std::set<std::string> names;
  Offer offer;
  Commit commit;
  std::unordered_map<store::Hash, std::string> blocks;
  /// The blocks are in memory, so loading them needs no thread.
  Workers in_place{0};
};

Task<store::Written> deposit(Self& self, ActorRef peer, std::shared_ptr<Batch> batch,
                             const Demand& demand) {
  std::vector<Task<Deposited>> deposits;
  for (const auto& [holder, wanted] : demand.wanted) {
    if (!wanted.hashes.empty()) {
      const auto load = [batch](const store::Hash& hash) { return batch->blocks.at(hash); };
      const auto feed = std::make_shared<BlockFeed>(wanted.hashes, load, batch->in_place);
      const Deposit request{holder, open_outlet(self, feed)};
      deposits.push_back(self.ask<depot_actor>(peer, request, while_alive));
    }
  }
  store::Written written;
  for (Task<Deposited>& deposit : deposits) {
    const Deposited done = co_await deposit;
    written += done.written;
  }
  co_return written;
}

/// The peer bounds its own waits, so these last as long as it lives.
Task<Committed> send_once(Self& self, ActorRef peer, std::shared_ptr<Batch> batch) {
  const Release release{{self.handle(), self.random()}};
  batch->offer.ticket = release.ticket;
  batch->commit.ticket = release.ticket;
  Demand demand;
  store::Written written;
  try {
    demand = co_await self.ask<publisher_actor>(peer, batch->offer, while_alive);
    written = co_await deposit(self, peer, batch, demand);
  } catch (const std::exception&) {
    self.ask<catalog_actor>(peer, release, while_alive);
    throw;
  }

  std::size_t document = 0;
  for (Change& change : batch->commit.changes) {
    if (change.content) {
      change.content->source = demand.sources.at(document++);
    }
    change.repeated = change.id != WriteId{};
    change.id = change.repeated ? change.id : WriteId{self.random() | 1};
  }
  Committed committed = co_await self.ask<publisher_actor>(peer, batch->commit, while_alive);
  committed.cost.statistics.blocks_written = written.blocks;
  committed.cost.statistics.bytes_written = written.bytes;
  co_return committed;
}

/// The holder that was to get some blocks first may have failed, and is not picked again.
Task<Committed> send(Self& self, ActorRef peer, std::shared_ptr<Batch> batch) {
  try {
    co_return co_await send_once(self, peer, batch);
  } catch (const Disconnected&) {
    throw;
  } catch (const Busy&) {
    throw;
  } catch (const Unreachable&) {
    // Its writes have ids, so none is made twice.
  }
  co_return co_await send_once(self, peer, batch);
}

}  // namespace

std::vector<store::WriteResult> upload(const Caller& caller, PeerChoice through_a_peer,
                                       std::vector<store::Write> writes,
                                       store::Statistics& statistics) {
  std::vector<store::WriteResult> results;
  for (auto next = writes.begin(); next != writes.end();) {
    const auto batch = std::make_shared<Batch>();
    while (next != writes.end() && batch->takes(*next)) {
      batch->add(std::move(*next++));
    }
    Committed committed;
    through_a_peer([&](const ActorRef& peer) {
      committed = caller.wait([peer, batch](Self& self) { return send(self, peer, batch); });
    });
    results.insert(results.end(), committed.results.begin(), committed.results.end());
    statistics += committed.cost.statistics;
  }
  return results;
}

}  // namespace pando::actors
