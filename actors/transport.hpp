#pragma once

#include <memory>

#include "actors/messaging/workers.hpp"
#include "actors/overlay/links.hpp"

namespace pando::actors {

/// Sets what any actor system needs to speak with peers, and keeps a heartbeat that it has.
void prepare_transport(caf::actor_system_config& config,
                       const std::optional<Credentials>& credentials);

/// An actor system that speaks TCP.
class Transport {
public:
  /// A peer that is silent this long, even of heartbeats, is taken to be gone.
  static constexpr Duration silence_limit = 3s;
  static constexpr Duration connect_timeout = 3s;

  /// With credentials it speaks TLS, and only with those who have a certificate of the same
  /// authority. A peer that announces another `wire_version` is refused. Without a `host`, which
  /// must have been prepared, it has a system of its own.
  explicit Transport(unsigned threads, const std::optional<Credentials>& credentials = {},
                     caf::actor_system* host = nullptr, unsigned wire_version = wire::version);
  /// Closes its port. In a system of its own, it waits for every actor to end.
  ~Transport();

  caf::actor_system& system();
  Dialer dialer();
  /// Lets others reach an actor, and gives the port; nothing if the address cannot be had.
  std::optional<std::uint16_t> publish(const ActorRef& actor, const Address& address);
  /// Ends the actor that has used the dialer.
  void dismiss(const ActorRef& actor);

private:
  struct System;

  ActorRef middleman();
  Task<ActorRef> dial(Self& self, Address address);

  std::string stamp_;
  bool secure_;
  Workers probes_;
  std::unique_ptr<System> own_;
  caf::actor_system& system_;
  std::optional<std::uint16_t> port_;
};

}  // namespace pando::actors
