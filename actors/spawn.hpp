#pragma once

#include "actors/overlay/links.hpp"

/// Pando's actors in any actor system.
namespace pando::actors {

struct Resources;

/// Lets a system send and receive Pando's messages. They go by name, and so take no type ids.
void add_message_types(caf::actor_system_config& config);

/// A `peer_actor`, which does nothing until it is sent Start.
ActorRef spawn_peer(caf::actor_system& system, Resources& resources, Dialer dialer,
                    Affiliation affiliation = {});
/// A `client_actor`, which runs the jobs that are posted to its Inbox.
ActorRef spawn_client(caf::actor_system& system, Affiliation affiliation = {});

}  // namespace pando::actors
