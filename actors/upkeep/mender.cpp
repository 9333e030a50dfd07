#include "actors/upkeep/mender.hpp"

#include <algorithm>
#include <numeric>

#include "index/upkeep/auditor.hpp"

namespace pando::actors {

Task<Audited> Mender::on(Scrub) {
  co_return co_await self_.offload(resources_.upkeep,
                                   [&] { return Audited{store::scrub_blocks(resources_.store)}; });
}

Task<Audited> Mender::on(Mend) {
  const auto roster = membership_.roster();
  const PeerId me = membership_.me().id;
  const std::vector<store::Binding> suspects = co_await self_.offload(resources_.upkeep, [&] {
    return store::unproven_versions(resources_.store,
                                    [&](std::string_view name) { return roster->holds(me, name); });
  });

  store::Audit audit;
  std::unordered_set<store::Hash> whole;
  for (const store::Binding& binding : suspects) {
    std::optional<std::string> damage;
    try {
      audit.fetched_blocks += co_await mend(binding, whole);
    } catch (const store::Damaged& fault) {
      damage = fault.what();
    } catch (const Unreachable& failure) {
      audit.absences.push_back(failure.what());
    }
    if (!damage) {
      continue;
    }
    if (co_await is_kept(binding)) {
      audit.faults.push_back(store::fault_of(binding, *damage));
    }
  }
  audit.rebuilt_tables = co_await self_.offload(
      resources_.upkeep, [&] { return store::mend_tables(resources_.store); });
  co_return Audited{std::move(audit)};
}

Task<std::uint64_t> Mender::mend(const store::Binding& binding,
                                 std::unordered_set<store::Hash>& whole) {
  const store::Fields& fields = binding.version.fields;
  const store::Hash root = binding.version.root.value();
  if (const std::optional<PeerId> peer = pinned_peer(fields)) {
    const Stock request{{{root, *peer}}};
    co_return co_await stock_at(*peer, request);
  }
  if (store::placement_of(fields) == store::Placement::scatter) {
    co_return co_await mend_scattered(binding, whole);
  }
  const std::vector<store::Hash> roots{root};
  const Whereabouts where = Whereabouts::of(*membership_.roster(), binding.name, fields);
  const store::Written written = co_await depot_.stock(roots, where, nullptr);
  co_return written.blocks;
}

Task<std::uint64_t> Mender::mend_scattered(const store::Binding& binding,
                                           std::unordered_set<store::Hash>& whole) {
  const auto roster = membership_.roster();
  std::unordered_set<store::Hash> seen{binding.version.root.value()};
  std::map<PeerId, Stock> requests;
  for (std::vector<store::Hash> ahead(seen.begin(), seen.end()); !ahead.empty();) {
    const auto rest =
        ahead.end() - static_cast<std::ptrdiff_t>(std::min(ahead.size(), gather_limit));
    const Gather request{binding.name, binding.version.fields, {rest, ahead.end()}};
    ahead.erase(rest, ahead.end());
    const Blocks found = co_await depot_.on(request);
    for (const store::Hash& hash : request.hashes) {
      const auto block = std::ranges::find(found.blocks, hash, &store::Block::hash);
      if (block == found.blocks.end()) {
        Courier::Shortfall{{hash}}.require_none();
      }
      for (const PeerId holder : roster->holders(key_of(hash))) {
        requests[holder].scattered.push_back(hash);
      }
      for (const store::Hash& child : store::block_children(block->bytes)) {
        if (!whole.contains(child) && seen.insert(child).second) {
          ahead.push_back(child);
        }
      }
    }
  }
  std::vector<Task<std::uint64_t>> stockings;
  for (auto& [holder, request] : requests) {
    stockings.push_back(stock_at(holder, std::move(request)));
  }
  const std::vector<std::uint64_t> fetched = co_await all_of(std::move(stockings));
  whole.merge(seen);
  co_return std::reduce(fetched.begin(), fetched.end());
}

Task<std::uint64_t> Mender::stock_at(PeerId holder, Stock request) {
  const Member member = membership_.member(holder);
  const Cost cost = co_await links_.ask<depot_actor>(member, request, transfer_timeout);
  co_return cost.statistics.blocks_written;
}

Task<bool> Mender::is_kept(const store::Binding& binding) {
  return self_.offload(resources_.upkeep, [this, &binding] {
    return resources_.store.snapshot().version(binding.name, binding.version.number).has_value();
  });
}

}  // namespace pando::actors
