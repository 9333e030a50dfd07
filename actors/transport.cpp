#include "actors/transport.hpp"

#include <caf/actor_system.hpp>
#include <caf/actor_system_config.hpp>
#include <caf/io/middleman.hpp>
#include <caf/openssl/manager.hpp>
#include <caf/scoped_actor.hpp>

#include "actors/messaging/binding.hpp"
#include "actors/messaging/probe.hpp"
#include "actors/security/error_isolation.hpp"
#include "actors/spawn.hpp"

namespace pando::actors {
namespace {

constexpr Duration heartbeat_interval = 500ms;
constexpr unsigned most_handshakes = 8;

/// What CAF's handshake tells of the other side. The stamp stands in for its list of signatures, so
/// that versions are compared before any message of Pando's is sent.
struct Handshake {
  ActorRef actor;
  std::set<std::string> stamps;
};

caf::behavior expect_handshake(const Promise<std::any>& outcome) {
  return {
      [outcome](const caf::node_id&, const ActorRef& actor, const std::set<std::string>& stamps) {
        outcome.fulfil(Handshake{actor, stamps});
      },
      [outcome](const caf::error&) { outcome.fulfil(Handshake()); }};
}

caf::actor_system_config& configure(caf::actor_system_config& config, unsigned threads,
                                    const std::optional<Credentials>& credentials) {
  prepare_transport(config, credentials);
  config.set("scheduler.policy", caf::atom("sharing"));
  config.set("scheduler.max-threads", threads);
  config.set("middleman.workers", 0);
  config.set("middleman.connection-timeout", caf::timespan(Transport::silence_limit));
  return config;
}

}  // namespace

void prepare_transport(caf::actor_system_config& config,
                       const std::optional<Credentials>& credentials) {
  add_message_types(config);
  config.load<caf::io::middleman>();
  if (credentials) {
    isolate_tls_errors();
    config.load<caf::openssl::manager>();
    config.openssl_cafile = credentials->authority_file();
    config.openssl_certificate = credentials->certificate_file();
    config.openssl_key = credentials->key_file();
  }
  if (caf::get_or(config, "middleman.heartbeat-interval", caf::timespan()) == caf::timespan()) {
    config.set("middleman.heartbeat-interval", caf::timespan(heartbeat_interval));
  }
}

struct Transport::System {
  System(unsigned threads, const std::optional<Credentials>& credentials)
      : actors(configure(config, threads, credentials)) {}

  caf::actor_system_config config;
  caf::actor_system actors;
};

Transport::Transport(unsigned threads, const std::optional<Credentials>& credentials,
                     caf::actor_system* host, unsigned wire_version)
    : stamp_(fmt::format("Pando wire version {}", wire_version)),
      secure_(credentials.has_value()),
      probes_(threads),
      own_(host != nullptr ? nullptr : std::make_unique<System>(threads, credentials)),
      system_(host != nullptr ? *host : own_->actors) {
  if (!system_.config().type_names_by_rtti.contains(typeid(Done)) ||
      (secure_ && !system_.has_openssl_manager())) {
    throw std::logic_error(
        "the actor system's configuration has not been prepared for Pando, with the same "
        "credentials");
  }
}

Transport::~Transport() {
  if (port_ && !own_) {
    const caf::scoped_actor caller(system_);
    caller
        ->request(caf::actor_cast<caf::actor>(middleman()), caf::infinite, caf::close_atom::value,
                  *port_)
        .receive([] {}, [](const caf::error&) {});
  }
}

caf::actor_system& Transport::system() {
  return system_;
}

Dialer Transport::dialer() {
  return [this](Self& self, Address address) { return dial(self, std::move(address)); };
}

ActorRef Transport::middleman() {
  return caf::actor_cast<ActorRef>(secure_ ? system().openssl_manager().actor_handle()
                                           : system().middleman().actor_handle());
}

Task<ActorRef> Transport::dial(Self& self, Address address) {
  // CAF connects on one thread with no timeout, so a dead host would hold up every other dial.
  const std::string host =
      co_await self.offload(probes_, [&] { return probe(address, connect_timeout); });
  const ActorRef connector = middleman();
  const caf::message connect = caf::make_message(caf::connect_atom::value, host, address.port);

  // A handshake that is open at a heartbeat fails, as may one that crosses the other side's.
  const Instant deadline = self.now() + connect_timeout;
  for (unsigned tries = 0; tries < most_handshakes && self.now() < deadline; ++tries) {
    const std::any reply =
        co_await self.exchange(connector, connect, connect_timeout, expect_handshake);
    const auto& handshake = std::any_cast<const Handshake&>(reply);
    if (handshake.actor && handshake.stamps.contains(stamp_)) {
      co_return handshake.actor;
    }
    if (handshake.actor && handshake.stamps.size() == 1) {
      throw Unreachable(fmt::format("it speaks {}, and this program speaks {}",
                                    excerpt(*handshake.stamps.begin()), stamp_));
    }
  }
  throw Unreachable(
      fmt::format("it takes connections, but does not answer as a Pando peer; {}",
                  secure_ ? "has it TLS, with the same authority?" : "does it need --tls?"));
}

std::optional<std::uint16_t> Transport::publish(const ActorRef& actor, const Address& address) {
  constexpr bool reuse_address = true;
  std::optional<std::uint16_t> port;
  const caf::scoped_actor caller(system());
  caller
      ->request(caf::actor_cast<caf::io::middleman_actor>(middleman()), caf::infinite,
                caf::publish_atom::value, address.port, actor, std::set{stamp_}, address.host,
                reuse_address)
      .receive([&](std::uint16_t bound) { port = bound; }, [](const caf::error&) {});
  port_ = port;
  return port;
}

void Transport::dismiss(const ActorRef& actor) {
  probes_.drain();
  Inbox(actor).post([](Self& self) { self.quit(); });
}

}  // namespace pando::actors
