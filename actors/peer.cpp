#include "actors/peer.hpp"

#include "actors/active/stages.hpp"
#include "actors/query/coordinator.hpp"
#include "actors/query/repartition.hpp"
#include "actors/query/stage.hpp"
#include "actors/series/derivation.hpp"
#include "actors/views/stages.hpp"
#include "index/store/name.hpp"

namespace pando::actors {
namespace {

bool has_names(const store::Store& store) {
  bool found = false;
  store.snapshot().scan("", [&](const store::Binding&) { return std::exchange(found, true); });
  return found;
}

/// With how many members a returning peer compares its roster.
constexpr std::size_t first_gossips = 8;
/// In multiples of `repair_after`: how often views catch up although nothing has told them to.
constexpr int patiences_between_catch_ups = 4;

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

Peer::Peer(caf::scheduled_actor& actor, Resources& resources, Dialer dialer,
           Affiliation affiliation)
    : self_(actor),
      resources_(resources),
      links_(self_, std::move(dialer)),
      ring_(self_, links_),
      membership_(self_, links_, ring_, resources.store, resources.registers),
      canvasser_(self_, links_, membership_),
      proposer_(self_, links_, membership_, canvasser_),
      depot_(self_, links_, membership_, resources.store, resources.cache, resources.blocks),
      grid_(self_, links_, membership_),
      herald_(self_, membership_, grid_, resources.store, resources.registers, resources.blocks),
      path_finder_(self_, links_, membership_, grid_, herald_),
      convener_(self_, links_, membership_),
      indexer_(self_, links_, membership_, canvasser_, resources, herald_),
      finder_(self_, links_, membership_, canvasser_, path_finder_),
      holder_(self_, membership_, depot_, indexer_, herald_, resources.store, resources.registers),
      holds_(self_),
      catalog_(links_, membership_, canvasser_, proposer_, holds_),
      publisher_(self_, links_, membership_, canvasser_, proposer_, holds_),
      hand_over_(links_, membership_, canvasser_, holder_),
      custodian_(self_, membership_, resources, depot_, holder_, hand_over_, holds_),
      mender_(self_, links_, membership_, resources, depot_),
      steward_(self_, links_, membership_),
      repairer_(self_, membership_, hand_over_, mender_),
      warden_(self_, links_, membership_, ring_, proposer_, catalog_, hand_over_, repairer_),
      directory_(self_, links_, membership_, resources.store, resources.blocks),
      dispatcher_(self_, links_, membership_, directory_, resources),
      keeper_(self_, membership_, directory_, resources, [this] { return site(); }),
      board_(self_, links_, membership_),
      scheduler_(self_, membership_, resources, [this] { return site(); }) {
  self_.affiliate(std::move(affiliation));
}

Role Peer::require_role(const Pass& pass, Role needed) const {
  const std::optional<Role> role = role_of(pass, self_.affiliation().pass);
  if (!role) {
    throw Forbidden("the pass in these credentials is not that of this network");
  }
  if (*role < needed) {
    throw Forbidden(fmt::format("that needs a {}'s credentials, and these are a {}'s",
                                folder_name(needed), folder_name(*role)));
  }
  return *role;
}

void Peer::require_open(bool is_new_work) const {
  if (draining_ && is_new_work) {
    throw Stopped();
  }
}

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
  if (std::exchange(standing->has_left, false) && options.seeds.empty()) {
    throw std::runtime_error("this peer has left its network: give --join to enter it again");
  }
  Member& me = standing->me;
  const bool has_moved = me.address != request.address || me.name != options.name.value_or(me.name);
  me.name = options.name.value_or(me.name);
  me.address = request.address;
  me.incarnation += has_moved ? 1 : 0;
  const bool has_run = std::exchange(standing->has_run, true);

  co_await herald_.start();
  co_await directory_.start();
  const std::function<void()> on_new_epoch = [this] { repairer_.wake(); };
  co_await membership_.start(*standing, on_new_epoch);
  begin_upkeep(options);
  co_await consult_seeds(options.seeds);
  if (has_run) {
    co_await membership_.announce(has_moved ? SIZE_MAX : first_gossips);
  }
  if (!membership_.roster()->find_any(me.id)) {
    co_await warden_.enter();
    co_await repairer_.await_settled(membership_.roster()->epoch);
  } else if (has_run) {
    co_await repairer_.catch_up();
  }
  const TraceScope own_upkeep({});
  warden_.maintain(options.repair_after);
  keeper_.start(options.view_senders, patiences_between_catch_ups * options.repair_after);
  if (options.schedules_calls) {
    scheduler_.run();
  }
}

void Peer::begin_upkeep(const PeerOptions& options) {
  const TraceScope own_upkeep({});
  if (options.broken_quorum) {
    canvasser_.break_quorum();
  }
  if (!options.caches_series) {
    board_.close();
  }
  grid_.set_policy(options.cache_policy);
  depot_.repairs().set_rate(options.repair_rate);
  publisher_.on_commit([this](std::map<PeerId, Published> by_holder) {
    const TraceScope apart_from_the_put({});
    dispatcher_.publish(std::move(by_holder));
  });
  holder_.on_missed_write([this] { repairer_.suspect_gaps(); });
  links_.on_recovery([this](PeerId id) {
    if (const Member* member = membership_.roster()->find(id)) {
      links_.ask<repair_actor>(*member, CatchUp{}, brief_timeout);
    }
  });
  ring_.start(membership_.me().contact());
  membership_.maintain(options.seeds);
  repairer_.wake();
  indexer_.wake();
}

Task<Standing> Peer::first_standing(PeerOptions options) {
  Standing standing{.me = {PeerId{self_.random()}}, .has_run = false};
  if (options.seeds.empty()) {
    const RosterRecord empty{NetworkId{self_.random()},
                             options.replicas.value_or(default_replicas)};
    standing.roster = empty.with(standing.me);
  } else {
    if (co_await self_.offload(resources_.registers, [&] { return has_names(resources_.store); })) {
      throw std::runtime_error(
          "a folder that has documents can found a network, but not join one: give an empty "
          "folder, and put the documents in afterwards");
    }
    standing.roster = co_await roster_from(options.seeds);
  }
  standing.settled = standing.placed = standing.roster.epoch;
  standing.me.name = "peer-" + hex(standing.me.id).substr(0, 6);
  co_return standing;
}

Task<RosterRecord> Peer::roster_from(std::vector<Address> seeds) {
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

Task<> Peer::consult_seeds(std::vector<Address> seeds) {
  for (const Address& seed : seeds) {
    try {
      const RosterRecord theirs = co_await membership_.roster_at(seed);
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
}

Task<> Peer::on(Drain request) {
  draining_ = true;
  const Instant deadline = self_.now() + request.patience;
  const auto is_idle = [this] {
    return holds_.are_idle() && resources_.queries.running() + resources_.stages.running() == 0;
  };
  while (!is_idle() && self_.now() < deadline) {
    co_await self_.sleep(10ms);
  }
}

Task<> Peer::on(Knock) {
  require_open();
  membership_.roster();
  co_return;
}

Task<> Peer::on(Leave request) {
  co_await keeper_.require_none();
  co_await warden_.on(request);
  draining_ = true;
  // After the reply has had time to get out.
  self_.inbox().post([this](Self&) { resources_.on_left(); }, 200ms);
}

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

template <class Request>
Task<Outlet> Peer::spawn_stage(Producers& producers, Request request) {
  auto work = [site = site(), stage = std::move(request)](const std::shared_ptr<Pipe>& pipe) {
    run_stage(site, stage, pipe);
  };
  co_return open_outlet(self_, producers.start(std::move(work)));
}

Task<Outlet> Peer::on(RunStage request) {
  return spawn_stage(resources_.stages, std::move(request));
}

Task<Outlet> Peer::on(RunExtraction request) {
  return spawn_stage(resources_.stages, std::move(request));
}

Task<Outlet> Peer::on(RunViewPlan request) {
  return spawn_stage(resources_.stages, std::move(request));
}

Task<Outlet> Peer::on(RunSeries request) {
  return spawn_stage(resources_.stages, std::move(request));
}

Task<Outlet> Peer::on(RunOrder request) {
  require_open();
  Producers& producers = request.order.verb == views::Order::Verb::watch ? resources_.followers
                         : request.is_forwarded                          ? resources_.stages
                                                                         : resources_.queries;
  return spawn_stage(producers, std::move(request));
}

Task<Outlet> Peer::on(RunJoin request) {
  return spawn_stage(resources_.stages, std::move(request));
}

Task<Outlet> Peer::on(RunVisit request) {
  return spawn_stage(resources_.stages, std::move(request));
}

Task<Outlet> Peer::on(RunQuery request) {
  require_open();
  return spawn_stage(resources_.queries, std::move(request));
}

Task<Outlet> Peer::on(ListPaths request) {
  require_open();
  return spawn_stage(resources_.queries, std::move(request));
}

Task<Outlet> Peer::on(RunAdvice request) {
  require_open();
  return spawn_stage(resources_.queries, std::move(request));
}

Site Peer::site() {
  return {self_.handle(),
          membership_.me().id,
          membership_.roster(),
          resources_.store,
          resources_.spools,
          resources_.cache,
          resources_.gateway,
          resources_.experience,
          links_,
          membership_,
          depot_,
          catalog_,
          finder_,
          directory_,
          keeper_,
          board_};
}

}  // namespace pando::actors
