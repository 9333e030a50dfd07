#include <algorithm>
#include <deque>
#include <list>

#include <caf/actor_system.hpp>
#include <caf/actor_system_config.hpp>
#include <caf/scheduler/test_coordinator.hpp>

#include "actors/messaging/caller.hpp"
#include "actors/overlay/standing.hpp"
#include "actors/protocol.hpp"
#include "actors/resources.hpp"
#include "actors/simulation/world.hpp"
#include "actors/spawn.hpp"
#include "actors/transport.hpp"

namespace pando::actors {
namespace {

using Site = VirtualNetwork::Site;

constexpr std::size_t map_bytes = std::size_t{1} << 30;
constexpr Site first_client_site = 1 << 20;

Address address_of(std::size_t peer) {
  return {"sim", static_cast<std::uint16_t>(peer + 1)};
}

std::string name_of(std::size_t peer) {
  return fmt::format("p{}", peer + 1);
}

caf::actor_system_config& configure(caf::actor_system_config& config, std::uint64_t seed) {
  add_message_types(config);
  config.set("scheduler.policy", caf::atom("testing"));
  caf::put(config.content, "pando.seed", static_cast<std::int64_t>(seed));
  return config;
}

class SimulatedWorld final : public World {
public:
  SimulatedWorld(std::string folder, std::uint64_t seed, PeerOptions options, Weather weather)
      : folder_(std::move(folder)),
        options_(std::move(options)),
        system_(configure(config_, seed)) {
    Inbox(clients_.emplace_back(spawn_client(system_))).post([this](Self& self) {
      clock_ = &self;
    });
    scheduler().run();
    network_.emplace(*clock_, weather);
    birth_ = clock_->now();
  }

  ~SimulatedWorld() override {
    run_in_turns({[this] {
      for (std::size_t peer = 0; peer < peers_.size(); ++peer) {
        stop(peer);
      }
    }});
    for (auto client = clients_.rbegin(); client != clients_.rend(); ++client) {
      Inbox(*client).post([](Self& self) { self.quit(); });
      scheduler().run();
    }
  }

  void together(std::vector<std::function<void()>> scripts) override {
    if (const std::exception_ptr failure = run_in_turns(std::move(scripts))) {
      std::rethrow_exception(failure);
    }
  }

  std::chrono::microseconds now() const override {
    return std::chrono::duration_cast<std::chrono::microseconds>(clock_->now() - birth_);
  }

  void sleep(Duration time) override {
    const auto rung = std::make_shared<bool>();
    clock_->inbox().post([rung](Self&) { *rung = true; }, time);
    Turns::wait_until([rung] { return *rung; });
  }

  // They are given their roster, since a thousand joins would each be told to all.
  void found(std::size_t count) override {
    RosterRecord roster{NetworkId{clock_->random()}, options_.replicas.value(), Epoch{1}};
    for (std::size_t peer = 0; peer < count; ++peer) {
      roster.members.push_back({PeerId{clock_->random()}, roster.epoch, name_of(peer),
                                address_of(peer), 1, Epoch::never, Member::usual_points});
    }
    const std::vector<Member> members = roster.members;
    std::ranges::sort(roster.members, {}, &Member::id);
    for (std::size_t peer = 0; peer < count; ++peer) {
      Standing{members[peer], roster, true, roster.epoch, roster.epoch, false}.save(at(peer).store);
      start(peer, {});
    }
  }

  void start(std::size_t peer, const std::vector<std::size_t>& seeds) override {
    Process& process = at(peer);
    const auto site = static_cast<Site>(peer);
    process.resources.emplace(process.store, &turns_);
    process.actor =
        spawn_peer(system_, *process.resources, dialer(site), {{}, network_->medium_of(site)});
    Start request{options_, address_of(peer)};
    request.options.name = name_of(peer);
    std::ranges::transform(seeds, std::back_inserter(request.options.seeds), address_of);

    const auto keep_time = [this, deadline = now() + start_patience] {
      if (now() > deadline) {
        throw Unreachable("a peer has not become ready in time");
      }
    };
    try {
      Caller(Inbox(process.actor), keep_time).wait([request](Self& self) {
        return self.ask<operator_actor>(self.handle(), request, while_alive);
      });
    } catch (const std::exception&) {
      stop(peer);
      throw;
    }
  }

  void crash(std::size_t peer) override { stop(peer); }

  // Its timers run on, but nobody can tell.
  void freeze(std::size_t peer, bool frozen) override {
    network_->isolate(static_cast<Site>(peer), frozen);
  }

  void partition(const std::set<std::size_t>& side) override {
    std::set<Site> others;
    for (Site site = 0; site < RosterRecord::member_limit && !side.empty(); ++site) {
      if (!side.contains(site)) {
        others.insert(site);
      }
    }
    network_->partition({side.begin(), side.end()}, std::move(others));
  }

  std::unique_ptr<Client> connect(const std::vector<std::size_t>& peers) override {
    const auto site = static_cast<Site>(first_client_site + clients_.size());
    std::vector<Address> addresses;
    std::ranges::transform(peers, std::back_inserter(addresses), address_of);
    clients_.push_back(spawn_client(system_, {{}, network_->medium_of(site)}));
    return std::make_unique<Client>(std::move(addresses), clients_.back(), dialer(site));
  }

  std::optional<Usage> usage(std::uint64_t trace) const override { return network_->usage(trace); }

  std::uint64_t bytes_sent(std::size_t peer) const override {
    return network_->bytes_sent(static_cast<Site>(peer));
  }

private:
  struct Process {
    explicit Process(const std::string& folder)
        : store(folder, store::Store::Mode::scratch, map_bytes) {}

    store::Store store;
    /// While it runs.
    std::optional<Resources> resources;
    ActorRef actor;
  };

  caf::scheduler::test_coordinator& scheduler() {
    return static_cast<caf::scheduler::test_coordinator&>(system_.scheduler());
  }

  Process& at(std::size_t peer) {
    while (peers_.size() <= peer) {
      peers_.emplace_back(folder_ + '/' + name_of(peers_.size()));
    }
    return peers_[peer];
  }

  std::exception_ptr run_in_turns(std::vector<std::function<void()>> scripts) {
    std::size_t running = scripts.size();
    std::exception_ptr failure;
    std::list<QueryThread> threads;
    for (std::function<void()>& script : scripts) {
      threads.emplace_back(turns_.enlist([&] {
        try {
          script();
        } catch (const std::exception&) {
          failure = failure ? failure : std::current_exception();
        }
        --running;
      }));
    }
    if (Turns::are_taken()) {
      Turns::wait_until([&running] { return running == 0; });
    }
    // Time moves only when no actor and no thread can.
    while (running > 0) {
      scheduler().run();
      if (!turns_.give()) {
        scheduler().trigger_timeout();
      }
    }
    return failure;
  }

  /// It takes no time, and what is on its disk stays.
  void stop(std::size_t peer) {
    Process& process = at(peer);
    const ActorRef actor = std::exchange(process.actor, nullptr);
    if (!actor) {
      return;
    }
    Resources& resources = *process.resources;
    resources.followers.cancel();
    resources.queries.cancel();
    resources.stages.cancel();
    Turns::wait_until([&] {
      return resources.followers.running() + resources.queries.running() +
                 resources.stages.running() ==
             0;
    });
    Inbox(actor).post([](Self& self) { self.quit(); });
    Turns::wait_until([this] { return !scheduler().has_job(); });
    process.resources.reset();
  }

  Dialer dialer(Site from) {
    return [this, from](Self& self, const Address& address) {
      return dial(self, from, static_cast<Site>(address.port - 1));
    };
  }

  Task<ActorRef> dial(Self& self, Site from, Site to) {
    co_await self.sleep(network_->delay() + network_->delay());
    if (network_->is_cut(from, to)) {
      co_await self.sleep(Transport::connect_timeout);
      throw Unreachable("Connection timed out");
    }
    if (to >= peers_.size() || !peers_[to].actor) {
      throw Unreachable("Connection refused");
    }
    co_return peers_[to].actor;
  }

  std::string folder_;
  PeerOptions options_;
  Turns turns_;
  std::deque<Process> peers_;
  caf::actor_system_config config_;
  caf::actor_system system_;
  /// The first keeps the time.
  std::vector<ActorRef> clients_;
  Self* clock_ = nullptr;
  Instant birth_;
  std::optional<VirtualNetwork> network_;
};

}  // namespace

std::unique_ptr<World> make_simulated_world(const std::string& folder, std::uint64_t seed,
                                            const PeerOptions& options, Weather weather) {
  return std::make_unique<SimulatedWorld>(folder, seed, options, weather);
}

}  // namespace pando::actors
