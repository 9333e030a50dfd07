#include <list>

#include <caf/actor_system.hpp>
#include <caf/actor_system_config.hpp>
#include <caf/scheduler/test_coordinator.hpp>
#include <catch2/catch.hpp>

#include "actors/client.hpp"
#include "actors/protocol.hpp"
#include "actors/query/sequencer.hpp"
#include "actors/resources.hpp"
#include "actors/spawn.hpp"
#include "actors/transport.hpp"
#include "tests/support/temporary_folder.hpp"

namespace pando::actors {
namespace {

/// Actors on one thread and on virtual time.
class Theatre {
public:
  Theatre() : system_(configure(config_)), client_(spawn()) {}
  ~Theatre() { dismiss_all(); }

  caf::actor_system& system() { return system_; }
  ActorRef spawn() { return adopt(spawn_client(system_)); }
  ActorRef adopt(ActorRef actor) { return actors_.emplace_back(std::move(actor)); }

  void pass(Duration time) {
    auto& scheduler = static_cast<caf::scheduler::test_coordinator&>(system_.scheduler());
    for (scheduler.run(); time > 0ms; time -= tick, scheduler.run()) {
      scheduler.advance_time(tick);
    }
  }

  template <class Job>
  auto in(const ActorRef& actor, Job job) {
    std::optional<std::invoke_result_t<Job, Self&>> result;
    Inbox(actor).post([&](Self& self) { result = job(self); });
    pass(0ms);
    return result.value();
  }

  template <class T>
  T await(Task<T> task) {
    for (Duration left = 120s; !task.done() && left > 0ms; left -= tick) {
      pass(tick);
    }
    REQUIRE(task.done());
    return task.take();
  }

  template <class Interface, class Request>
  auto send(const ActorRef& to, const Request& request) {
    return in(client_, [&](Self& self) { return self.ask<Interface>(to, request, while_alive); });
  }

  void dismiss(const ActorRef& actor) {
    Inbox(actor).post([](Self& self) { self.quit(); });
    pass(tick);
  }
  void dismiss_all() {
    for (const ActorRef& actor : std::exchange(actors_, {})) {
      dismiss(actor);
    }
  }

private:
  static constexpr Duration tick = 10ms;

  static caf::actor_system_config& configure(caf::actor_system_config& config) {
    add_message_types(config);
    config.set("scheduler.policy", caf::atom("testing"));
    caf::put(config.content, "pando.seed", 1);
    return config;
  }

  caf::actor_system_config config_;
  caf::actor_system system_;
  std::vector<ActorRef> actors_;
  ActorRef client_;
};

struct EndlessFeed final : Feed {
  Task<Delivery> next(Self&, std::size_t) override {
    Delivery delivery;
    delivery.frames.push_back({Frame::Kind::data, std::to_string(made++)});
    co_return delivery;
  }
  void close() override { closed = true; }

  std::size_t made = 0;
  bool closed = false;
};

struct Channel : Theatre {
  explicit Channel(const std::shared_ptr<Feed>& feed)
      : outlet(in(sender, [&](Self& self) { return open_outlet(self, feed); })),
        inlet(Inbox(receiver), outlet, {"the sender"}) {}

  Delivery next() {
    return await(in(receiver, [&](Self& self) { return inlet.next(self); }));
  }

  ActorRef sender = spawn();
  ActorRef receiver = spawn();
  Outlet outlet;
  Inlet inlet;
};

TEST_CASE("a sender is never more than the window ahead") {
  const auto feed = std::make_shared<EndlessFeed>();
  Channel channel(feed);
  channel.pass(1s);
  CHECK(feed->made == 0);
  for (std::size_t taken = 0; taken < 5; ++taken) {
    CHECK(channel.next().frames.at(0).bytes == std::to_string(taken));
    channel.pass(40s);
    CHECK(feed->made == taken + pull_window);
  }
  CHECK_FALSE(feed->closed);
}

TEST_CASE("a stream ends with either side") {
  const auto feed = std::make_shared<EndlessFeed>();
  Channel channel(feed);
  SECTION("the receiver closes") {
    channel.next();
    channel.inlet.close();
    channel.pass(10ms);
  }
  SECTION("the receiver vanishes") {
    channel.next();
    channel.dismiss(channel.receiver);
  }
  SECTION("nobody ever pulls") {
    channel.pass(first_pull_timeout + 1s);
  }
  SECTION("the sender vanishes") {
    channel.dismiss(channel.sender);
    CHECK_THROWS_AS(std::rethrow_exception(channel.next().failure.value().exception()),
                    Unreachable);
  }
  CHECK(feed->closed);
}

TEST_CASE("a full pipe blocks its writer, and small frames share a delivery") {
  const auto pipe = std::make_shared<Pipe>();
  const std::string bytes(1000, 'x');
  std::size_t frames = 0;
  while (pipe->write(Frame::Kind::data, bytes, std::chrono::steady_clock::now())) {
    REQUIRE(frames++ * bytes.size() <= Pipe::capacity);
  }
  Channel channel(pipe);
  CHECK(channel.next().frames.size() >= frames / 2);
  CHECK(pipe->write(Frame::Kind::data, bytes, std::chrono::steady_clock::now()));
}

TEST_CASE("a stage sends documents in order, and the first error") {
  const auto pipe = std::make_shared<Pipe>();
  Sequencer sequencer(*pipe, 4);
  sequencer.finish(3, Failure{Failure::Kind::other, "later"});
  sequencer.add(1, "b");
  sequencer.finish(2, Failure{Failure::Kind::other, "first"});
  sequencer.add(0, "a");
  sequencer.finish(0);
  sequencer.add(1, "c");
  sequencer.finish(1);
  CHECK_FALSE(sequencer.take());

  const Delivery delivery = Channel(pipe).next();
  std::string seen;
  for (const Frame& frame : delivery.frames) {
    seen += frame.kind == Frame::Kind::boundary ? "|" : frame.bytes;
  }
  CHECK(seen == "a|bc|");
  CHECK(delivery.failure.value().message == "first");
}

/// Real peers in one theatre, whose port is their index.
class Grove : public Theatre {
public:
  ~Grove() { dismiss_all(); }

  Task<Done> plant() {
    const auto port = static_cast<std::uint16_t>(peers.size());
    store::Store& store = stores_.emplace_back(fmt::format("{}/{}", scratch_.folder, port),
                                               store::Store::Mode::create, 1 << 24);
    const auto dial = [this](Self&, const Address& address) {
      const Promise<ActorRef> connection;
      connection.fulfil(peers.at(address.port));
      return connection.task();
    };
    peers.push_back(adopt(spawn_peer(system(), resources_.emplace_back(store, &turns_), dial)));
    return send<operator_actor>(peers.back(), Start{{.seeds = {{"grove", 0}}}, {"grove", port}});
  }

  /// Whether the peers that answer are linked in order, both ways.
  bool ring_is_whole() {
    const NetworkStatus status = await(send<operator_actor>(peers[0], Survey{}));
    std::vector<std::pair<PeerId, PeerStatus>> ring;
    for (std::size_t i = 0; i < status.peers.size(); ++i) {
      if (status.peers[i]) {
        ring.emplace_back(status.roster.members[i].id, *status.peers[i]);
      }
    }
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const auto& next = ring[(i + 1) % ring.size()];
      if (ring[i].second.successor != next.first || next.second.predecessor != ring[i].first) {
        return false;
      }
    }
    return true;
  }

  std::vector<ActorRef> peers;

private:
  store::test::TemporaryFolder scratch_;
  Turns turns_;
  std::list<store::Store> stores_;
  std::list<Resources> resources_;
};

TEST_CASE("peers that join at once form one ring, which closes over failures without their data") {
  constexpr std::size_t size = 16;
  Grove grove;
  std::vector<Task<Done>> starts;
  while (starts.size() < size) {
    starts.push_back(grove.plant());
  }
  for (const Task<Done>& start : starts) {
    grove.await(start);
  }
  grove.pass(5s);
  const NetworkStatus status = grove.await(grove.send<operator_actor>(grove.peers[7], Survey{}));
  CHECK(status.roster.members.size() == size);
  CHECK(status.health.under_replicated == 0);
  CHECK(grove.ring_is_whole());

  for (std::size_t i = size / 2; i < size; ++i) {
    grove.dismiss(grove.peers[i]);
  }
  grove.pass(15s);
  CHECK(grove.ring_is_whole());
  CHECK_THROWS_AS(grove.await(grove.send<catalog_actor>(grove.peers[0], List{})), Unreachable);
}

TEST_CASE("a peer of another wire version is refused, in words") {
  Transport other(1, std::nullopt, nullptr, wire::version + 1);
  const ActorRef actor = spawn_client(other.system());
  const Address address{"127.0.0.1", other.publish(actor, {"127.0.0.1", 0}).value()};
  CHECK_THROWS_WITH(Client({address}), Catch::Contains(fmt::format("speaks Pando wire version {}",
                                                                   wire::version + 1)));
  other.dismiss(actor);
}

}  // namespace
}  // namespace pando::actors
