#include "actors/spawn.hpp"

#include <caf/actor_system.hpp>
#include <caf/typed_event_based_actor.hpp>

#include "actors/messaging/binding.hpp"
#include "actors/peer.hpp"

namespace pando::actors {
namespace {

/// One actor has all of a peer's interfaces, so they share its roster and links without a lock.
/// Each handler starts a coroutine and returns; none blocks.
class PeerActor final : public peer_actor::base {
public:
  PeerActor(caf::actor_config& config, Resources* resources, Dialer dialer)
      : peer_actor::base(config), peer_(std::in_place, *this, *resources, std::move(dialer)) {}

  void on_exit() override { peer_.reset(); }

private:
  /// The handler that passes a request to one part of the peer.
  template <class Request, class Part>
  auto route(Part& part) {
    return [this, &part](Request& request) { return respond(this, part.on(std::move(request))); };
  }

  behavior_type make_behavior() override {
    Peer& peer = *peer_;
    return {
        route<Start>(peer),
        route<Inspect>(peer),
        route<Survey>(peer),

        route<Hello>(peer.membership()),
        route<Gossip>(peer.membership()),

        route<FindOwner>(peer.ring()),
        route<Stabilize>(peer.ring()),

        route<Read>(peer.holder()),
        route<Scan>(peer.holder()),
        route<Recall>(peer.holder()),
        route<Prepare>(peer.holder()),
        route<Accept>(peer.holder()),

        route<Lacking>(peer.depot()),
        route<Fetch>(peer.depot()),
        route<Deposit>(peer.depot()),
        route<Stock>(peer.depot()),
        route<Gather>(peer.depot()),

        route<List>(peer.catalog()),
        route<Lookup>(peer.catalog()),
        route<Release>(peer.catalog()),

        route<Offer>(peer.publisher()),
        route<Commit>(peer.publisher()),

        route<Trim>(peer.custodian()),
        route<ListHeld>(peer.custodian()),
        route<ListPlaced>(peer.custodian()),
        route<Reach>(peer.custodian()),
        route<Sweep>(peer.custodian()),
        route<Scrub>(peer.mender()),
        route<Mend>(peer.mender()),

        route<Collect>(peer.steward()),
        route<Verify>(peer.steward()),

        route<RunQuery>(peer),
        route<RunStage>(peer),
    };
  }

  std::optional<Peer> peer_;
};

class ClientActor final : public client_actor::base {
public:
  explicit ClientActor(caf::actor_config& config) : client_actor::base(config), self_(*this) {}

  void on_exit() override { self_.stop(); }

private:
  behavior_type make_behavior() override {
    return {[this](const Close&) {
      quit();
      return Done{};
    }};
  }

  Self self_;
};

}  // namespace

ActorRef spawn_peer(caf::actor_system& system, Resources& resources, Dialer dialer) {
  return caf::actor_cast<ActorRef>(system.spawn<PeerActor>(&resources, std::move(dialer)));
}

ActorRef spawn_client(caf::actor_system& system) {
  return caf::actor_cast<ActorRef>(system.spawn<ClientActor>());
}

}  // namespace pando::actors
