#include "actors/storage/courier.hpp"

#include <algorithm>
#include <set>
#include <unordered_set>

#include "actors/storage/block_stream.hpp"

namespace pando::actors {

void Courier::Shortfall::require_none() const {
  if (missing.empty()) {
    return;
  }
  if (!absence.empty()) {
    throw Unreachable(absence);
  }
  throw store::Damaged(fmt::format("no peer has a sound copy of block {}", missing.front().hex()));
}

std::vector<PeerId> Courier::route(const Roster& roster, const Holders& likely) const {
  std::vector<PeerId> peers = likely;
  std::ranges::stable_sort(peers, {}, [this](PeerId id) { return links_.remoteness(id); });
  std::erase_if(peers, [&roster](PeerId id) { return roster.find_any(id) == nullptr; });
  std::set<PeerId> listed(peers.begin(), peers.end());
  for (const std::vector<Member>* others : {&roster.members, &roster.departed}) {
    for (const Member& member : *others) {
      if (listed.insert(member.id).second) {
        peers.push_back(member.id);
      }
    }
  }
  std::erase(peers, membership_.me().id);
  std::stable_partition(peers.begin(), peers.end(),
                        [this](PeerId id) { return !links_.suspect(id); });
  return peers;
}

Task<Courier::Shortfall> Courier::fetch(std::vector<store::Hash> hashes, Whereabouts where,
                                        Sink sink, std::shared_ptr<Traffic> traffic) {
  const auto roster = membership_.roster();
  std::map<Holders, std::vector<PeerId>> routes;
  Shortfall shortfall{std::move(hashes)};
  for (const PeerId id : where.peers) {
    if (!roster->find(id) && !links_.is_own(id)) {
      shortfall.absence = fmt::format("peer {} is no member now", hex(id));
    }
  }
  for (std::size_t turn = 0; !shortfall.missing.empty(); ++turn) {
    std::map<PeerId, Fetch> requests;
    for (const store::Hash& hash : shortfall.missing) {
      const auto [known, added] = routes.try_emplace(where.holders(*roster, hash));
      if (added) {
        known->second = route(*roster, known->first);
      }
      if (turn == known->second.size()) {
        co_return shortfall;
      }
      requests[known->second[turn]].hashes.push_back(hash);
    }

    std::vector<Task<Shortfall>> fetches;
    for (auto& [peer, request] : requests) {
      fetches.push_back(fetch_from(*roster->find_any(peer), std::move(request), sink, traffic));
    }
    const std::vector<Shortfall> rests = co_await all_of(std::move(fetches));
    shortfall.missing.clear();
    for (const Shortfall& rest : rests) {
      shortfall.missing.insert(shortfall.missing.end(), rest.missing.begin(), rest.missing.end());
      shortfall.absence = shortfall.absence.empty() ? rest.absence : shortfall.absence;
    }
  }
  co_return shortfall;
}

Task<Courier::Shortfall> Courier::fetch_from(Member peer, Fetch request, Sink sink,
                                             std::shared_ptr<Traffic> traffic) {
  std::unordered_set<store::Hash> wanted(request.hashes.begin(), request.hashes.end());
  Shortfall shortfall;
  try {
    const Outlet outlet = co_await links_.ask<depot_actor>(peer, request, disk_timeout, traffic);
    const std::shared_ptr<Inlet> inlet = links_.inlet(peer, outlet, traffic);
    for (bool last = false; !last;) {
      std::vector<store::Block> blocks = co_await next_blocks(self_, *inlet, last);
      co_await self_.offload(workers_, [&] {
        std::erase_if(blocks, [&wanted](const store::Block& block) {
          return !store::is_sound(block.hash, block.bytes) || wanted.erase(block.hash) == 0;
        });
      });
      co_await sink(std::move(blocks));
    }
  } catch (const Unreachable& failure) {
    // Whatever a former member had, it has handed over.
    shortfall.absence = peer.until == Epoch::never ? failure.what() : "";
  } catch (const store::Damaged&) {
    // Another peer may have them.
  }
  std::ranges::copy_if(request.hashes, std::back_inserter(shortfall.missing),
                       [&wanted](const store::Hash& hash) { return wanted.contains(hash); });
  co_return shortfall;
}

}  // namespace pando::actors
