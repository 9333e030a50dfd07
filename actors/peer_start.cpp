// How a peer founds a network, joins one or returns to it.

#include "actors/peer.hpp"
#include "index/store/records.hpp"

namespace pando::actors {
namespace {

/// With how many members a returning peer compares its roster.
constexpr std::size_t first_gossips = 8;
/// In multiples of `repair_after`: how often views catch up although nothing has told them to.
constexpr int patiences_between_catch_ups = 4;

}  // namespace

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
    if (co_await self_.offload(resources_.registers,
                               [&] { return resources_.store.snapshot().records().has_names(); })) {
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

}  // namespace pando::actors
