#include "actors/upkeep/mender.hpp"

#include <algorithm>

#include "actors/messaging/batches.hpp"
#include "actors/storage/quorum.hpp"
#include "index/upkeep/indexing.hpp"

namespace pando::actors {

Task<Audited> Mender::on(Scrub) {
  co_return co_await self_.offload(resources_.upkeep,
                                   [&] { return Audited{store::scrub_blocks(resources_.store)}; });
}

Task<std::vector<store::Binding>> Mender::suspects(store::Scrutiny scrutiny) {
  const auto roster = membership_.roster();
  const PeerId me = membership_.me().id;
  co_return co_await self_.offload(resources_.upkeep, [&] {
    return store::unproven_versions(resources_.store, scrutiny,
                                    [&](std::string_view name) { return roster->holds(me, name); });
  });
}

Task<> Mender::place_scattered() {
  const std::vector<store::Binding> versions = co_await suspects(store::Scrutiny::scattered);
  std::unordered_set<store::Hash> whole;
  for (const store::Binding& binding : versions) {
    try {
      co_await mend_scattered(binding, whole);
    } catch (const store::Damaged&) {
      // Nothing can be done for it, and verify reports it.
    }
  }
}

Task<Audited> Mender::on(Mend) {
  const std::vector<store::Binding> versions = co_await suspects(store::Scrutiny::all);
  store::Audit audit;
  std::unordered_set<store::Hash> whole;
  for (const store::Binding& binding : versions) {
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
  audit.rebuilt_indexes = co_await self_.offload(
      resources_.upkeep, [&] { return store::mend_lists(resources_.store) ? 1 : 0; });
  co_return Audited{std::move(audit)};
}

Task<std::uint64_t> Mender::mend(const store::Binding& binding,
                                 std::unordered_set<store::Hash>& whole) {
  const store::Fields& fields = binding.version.fields;
  const store::Hash root = binding.version.root.value();
  if (const std::optional<PeerId> peer = pinned_peer(fields)) {
    const Stock request{{{root, *peer}}};
    const Member member = membership_.member(*peer);
    const Cost cost = co_await links_.ask<depot_actor>(member, request, transfer_timeout);
    co_return cost.statistics.blocks_written;
  }
  if (store::placement_of(fields) == store::Placement::scatter) {
    co_return co_await mend_scattered(binding, whole);
  }
  const std::vector<store::Hash> roots{root};
  const Whereabouts where = Whereabouts::of(*membership_.roster(), binding.name, fields);
  const store::Written written = co_await depot_.stock(roots, where, nullptr, &depot_.repairs());
  co_return written.blocks;
}

Task<std::uint64_t> Mender::mend_scattered(const store::Binding& binding,
                                           std::unordered_set<store::Hash>& whole) {
  const auto roster = membership_.roster();
  std::unordered_set<store::Hash> seen{binding.version.root.value()};
  Quorum quorum{roster};
  std::map<PeerId, Stock> requests;
  for (std::vector<store::Hash> ahead(seen.begin(), seen.end()); !ahead.empty();) {
    const Gather request{binding.name, binding.version.fields, take_batch(ahead, gather_limit)};
    const Blocks found = co_await depot_.on(request, nullptr, Depot::Need::all);
    for (const store::Hash& hash : request.hashes) {
      const auto block = std::ranges::find(found.blocks, hash, &store::Block::hash);
      for (const PeerId holder : *quorum.groups.insert(roster->holders(key_of(hash))).first) {
        requests[holder].scattered.push_back(hash);
      }
      for (const store::Hash& child : store::block_children(block->bytes)) {
        if (!whole.contains(child) && seen.insert(child).second) {
          ahead.push_back(child);
        }
      }
    }
  }
  // A holder that is slow is still waited for, and only one that fails is left out.
  std::map<PeerId, Task<Cost>> stockings;
  for (auto& [holder, request] : requests) {
    request.is_repair = true;
    stockings.emplace(holder, links_.ask<depot_actor>(*roster->find(holder), request, while_alive));
  }
  std::uint64_t fetched = 0;
  Poll poll;
  for (auto& [holder, stocking] : stockings) {
    try {
      const Cost cost = co_await stocking;
      fetched += cost.statistics.blocks_written;
      poll.tally.votes.try_emplace(holder);
    } catch (const Unreachable& failure) {
      poll.absences.emplace_back(failure.what());
    }
  }
  poll.quorate = quorum.met(poll.tally.votes);
  poll.require_quorum("part of " + binding.name);
  whole.merge(seen);
  co_return fetched;
}

Task<bool> Mender::is_kept(const store::Binding& binding) {
  return self_.offload(resources_.upkeep, [this, &binding] {
    return resources_.store.snapshot().version(binding.name, binding.version.number).has_value();
  });
}

}  // namespace pando::actors
