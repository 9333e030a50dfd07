#include "actors/peer.hpp"

#include "actors/query/coordinator.hpp"
#include "actors/query/stage.hpp"
#include "index/store/name.hpp"

namespace pando::actors {
namespace {

bool has_names(const store::Store& store) {
  bool found = false;
  store.snapshot().scan("", [&](const store::Binding&) { return std::exchange(found, true); });
  return found;
}

std::uint64_t count_held(const store::Store& store, const Roster& roster, PeerId peer) {
  std::uint64_t count = 0;
  store.snapshot().scan(
      "",
      [&](const store::Binding& binding) {
        count += binding.version.root && roster.holds(peer, binding.name) ? 1 : 0;
        return true;
      },
      store::listing_start(""));
  return count;
}

}  // namespace

Peer::Peer(caf::scheduled_actor& actor, Resources& resources, Dialer dialer)
    : self_(actor),
      resources_(resources),
      links_(self_, std::move(dialer)),
      ring_(self_, links_),
      membership_(self_, links_, ring_, resources.store, resources.registers),
      canvasser_(self_, links_, membership_),
      proposer_(self_, links_, membership_, canvasser_),
      depot_(self_, links_, membership_, resources.store, resources.cache, resources.blocks),
      holder_(self_, membership_, depot_, resources.store, resources.registers),
      holds_(self_),
      catalog_(links_, canvasser_, proposer_, holds_),
      publisher_(self_, links_, membership_, canvasser_, proposer_, holds_),
      hand_over_(links_, membership_, canvasser_, proposer_, holder_),
      custodian_(self_, membership_, resources, depot_, holder_, hand_over_, holds_),
      mender_(self_, links_, membership_, resources, depot_),
      steward_(self_, links_, membership_) {}

Task<> Peer::on(Start request) {
  if (std::exchange(starting_, true)) {
    throw std::logic_error("the peer has been started already");
  }
  PeerOptions& options = request.options;
  std::erase(options.seeds, request.address);

  std::optional<Standing> standing = co_await self_.offload(
      resources_.registers, [&] { return Standing::load(resources_.store); });
  if (!standing) {
    standing = co_await first_standing(options);
  }
  if (options.replicas.value_or(standing->roster.replicas) != standing->roster.replicas) {
    throw std::runtime_error(fmt::format("the network was founded with --replicas {}, not {}",
                                         standing->roster.replicas, *options.replicas));
  }
  Member& me = standing->me;
  me.name = options.name.value_or(me.name);
  me.address = request.address;
  ++me.incarnation;

  ring_.start(me.contact());
  co_await membership_.start(*standing);
  co_await rejoin(options.seeds);
  membership_.maintain(options.seeds);
  if (membership_.holding()) {
    co_await hand_over_.catch_up();
  } else {
    co_await hand_over_.join();
  }
}

Task<Standing> Peer::first_standing(PeerOptions options) {
  Standing standing;
  if (options.seeds.empty()) {
    const Roster empty{NetworkId{self_.random()}, options.replicas.value_or(default_replicas)};
    standing.me.id = PeerId{self_.random()};
    standing.roster = empty.with(standing.me);
    standing.holding = true;
  } else {
    if (co_await self_.offload(resources_.registers, [&] { return has_names(resources_.store); })) {
      throw std::runtime_error(
          "a folder that has documents can found a network, but not join one: give an empty "
          "folder, and put the documents in afterwards");
    }
    standing.roster = co_await roster_from(options.seeds);
    standing.me.id = standing.roster.vacancy(self_.random());
  }
  standing.me.name = "peer-" + hex(standing.me.id).substr(0, 6);
  co_return standing;
}

Task<Roster> Peer::roster_from(std::vector<Address> seeds) {
  const Instant deadline = self_.now() + seed_patience;
  while (true) {
    std::string reasons;
    for (const Address& seed : seeds) {
      try {
        co_return co_await membership_.roster_at(seed);
      } catch (const Unreachable& failure) {
        reasons += fmt::format("\n  {}: {}", seed.text(), failure.what());
      }
    }
    if (self_.now() >= deadline) {
      throw Unreachable("no peer to join answers" + reasons);
    }
    co_await self_.sleep(100ms);
  }
}

Task<> Peer::rejoin(std::vector<Address> seeds) {
  for (const Address& seed : seeds) {
    try {
      const Roster theirs = co_await membership_.roster_at(seed);
      if (theirs.network != membership_.roster()->network) {
        throw std::runtime_error(fmt::format(
            "this folder belongs to another network than {} does: join with an empty folder",
            seed.text()));
      }
      co_await membership_.adopt(theirs);
    } catch (const Unreachable&) {
      // A member needs no seed, and may be the first to be back.
    }
  }
  co_await membership_.announce();
}

Task<PeerStatus> Peer::on(Inspect) {
  const auto roster = membership_.roster();
  const PeerId me = membership_.me().id;
  const std::uint64_t documents = co_await self_.offload(
      resources_.blocks, [&] { return count_held(resources_.store, *roster, me); });

  PeerStatus status{membership_.holding(), documents, resources_.queries.running(),
                    resources_.stages.running()};
  status.bytes =
      co_await self_.offload(resources_.blocks, [&] { return resources_.store.bytes(); });
  status.quota = resources_.store.quota();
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
    answers.push_back(links_.ask<operator_actor>(member, Inspect{}, brief_timeout));
  }

  NetworkStatus status{membership_.me().id, *roster};
  std::map<PeerId, Vote> voters;
  for (std::size_t i = 0; i < answers.size(); ++i) {
    std::optional<PeerStatus>& peer = status.peers.emplace_back();
    try {
      peer = co_await answers[i];
    } catch (const Unreachable&) {
      continue;
    }
    if (peer->holding) {
      voters.try_emplace(roster->members[i].id);
    }
  }
  status.complete = Quorum::of_all_ranges(roster).met(voters);
  co_return status;
}

Task<Outlet> Peer::on(RunQuery request) {
  const auto work = [site = site(), roster = membership_.roster(),
                     query = std::move(request.request)](const std::shared_ptr<Pipe>& pipe) {
    coordinate(site, *roster, query, pipe);
  };
  co_return open_outlet(self_, resources_.queries.start(work));
}

Task<Outlet> Peer::on(RunStage request) {
  auto work = [site = site(), stage = std::move(request)](const std::shared_ptr<Pipe>& pipe) {
    run_stage(site, stage, pipe);
  };
  co_return open_outlet(self_, resources_.stages.start(std::move(work)));
}

Site Peer::site() {
  return {self_.handle(), resources_.store, links_, membership_, depot_, catalog_};
}

}  // namespace pando::actors
