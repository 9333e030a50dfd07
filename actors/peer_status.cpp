// What a peer tells of itself and of its network.

#include "actors/peer.hpp"
#include "index/store/name.hpp"

namespace pando::actors {
namespace {

void count_held(const store::Store& store, const Roster& roster, PeerId peer, PeerStatus& status) {
  const auto count = [&](const store::Binding& binding) {
    if (roster.holds(peer, binding.name)) {
      status.documents += binding.version.root ? 1 : 0;
      status.versions += store::count_of(binding.version.number);
    }
    return true;
  };
  store.snapshot().scan("", count, store::listing_start(""));
  status.bytes = store.bytes();
  status.quota = store.quota();
}

}  // namespace

Task<PeerStatus> Peer::on(Inspect) {
  const auto roster = membership_.roster();
  const PeerId me = membership_.me().id;
  PeerStatus status{.settled = membership_.settled(),
                    .queries = resources_.queries.running(),
                    .stages = resources_.stages.running(),
                    .repair = {repairer_.is_at_work(), holder_.learned(), depot_.repairs().bytes(),
                               repairer_.obstacle()},
                    .path_entries = grid_.load(),
                    .paths = grid_.traffic()};
  co_await self_.offload(resources_.blocks,
                         [&] { count_held(resources_.store, *roster, me, status); });
  const Neighbours& neighbours = ring_.neighbours();
  if (neighbours.predecessor) {
    status.predecessor = neighbours.predecessor->id;
  }
  if (!neighbours.successors.empty()) {
    status.successor = neighbours.successors.front().id;
  }
  co_return status;
}

Task<NetworkStatus> Peer::on(Survey) {
  const auto roster = membership_.roster();
  std::vector<Task<PeerStatus>> answers;
  for (const Member& member : roster->members) {
    answers.push_back(links_.ask<operator_actor>(member, Inspect{}, disk_timeout));
  }

  NetworkStatus status{membership_.me().id, *roster};
  Progress settled;
  for (std::size_t i = 0; i < answers.size(); ++i) {
    std::optional<PeerStatus>& peer = status.peers.emplace_back();
    try {
      peer = co_await answers[i];
    } catch (const Unreachable&) {
      continue;
    }
    settled[roster->members[i].id] = peer->settled;
  }
  status.health = Health::of(*roster, settled);
  co_return status;
}

}  // namespace pando::actors
