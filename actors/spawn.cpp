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
  PeerActor(caf::actor_config& config, Resources* resources, Dialer dialer, Affiliation affiliation)
      : peer_actor::base(config),
        peer_(std::in_place, *this, *resources, std::move(dialer), std::move(affiliation)) {}

  void on_exit() override { peer_.reset(); }

private:
  /// The handler that passes a request to one part of the peer, if its sender has the role for it.
  template <class Request, Role needed = Role::peer, class Part>
  auto route(Part& part) {
    return [this, &part](Letter<Request>& letter) {
      const TraceScope scope(letter.trace);
      return respond(this, [&] {
        peer_->admit(letter.request, letter.pass, needed);
        return part.on(std::move(letter.request));
      });
    };
  }

  behavior_type make_behavior() override {
    using enum Role;
    Peer& self = *peer_;
    return {
        route<Start>(self),
        route<Drain>(self),
        route<Knock, reader>(self),
        route<Inspect>(self),
        route<Survey, reader>(self),

        route<Hello>(self.membership()),
        route<Gossip>(self.membership()),

        route<FindOwner>(self.ring()),
        route<Stabilize>(self.ring()),
        route<FindRoute, reader>(self.ring()),

        route<Read>(self.holder()),
        route<Scan>(self.holder()),
        route<Transfer>(self.holder()),
        route<Recall>(self.holder()),
        route<Prepare>(self.holder()),
        route<Accept>(self.holder()),

        route<Lacking>(self.depot()),
        route<Fetch>(self.depot()),
        route<Deposit, writer>(self.depot()),
        route<Stock>(self.depot()),
        route<Gather, reader>(self.depot()),

        route<List, reader>(self.catalog()),
        route<Lookup, reader>(self.catalog()),
        route<Release, reader>(self.catalog()),

        route<Offer, writer>(self.publisher()),
        route<Commit, writer>(self.publisher()),

        route<CatchUp>(self.repairer()),
        route<Anticipate>(self.repairer()),
        route<Probe>(self.warden()),
        route<Leave>(self),

        route<Trim>(self.custodian()),
        route<ListHeld>(self.custodian()),
        route<ListPlaced>(self.custodian()),
        route<Reach>(self.custodian()),
        route<Sweep>(self.custodian()),
        route<Scrub>(self.mender()),
        route<Mend>(self.mender()),

        route<Collect, writer>(self.steward()),
        route<Verify, writer>(self.steward()),

        route<Sift>(self.holder()),

        route<NextHop>(self.grid()),
        route<Post>(self.grid()),
        route<Search>(self.grid()),
        route<Shower>(self.grid()),
        route<Notify>(self.grid()),

        route<Convene>(self.convener()),
        route<TakeSample>(self.herald()),
        route<Install>(self.herald()),
        route<Swear>(self.path_finder()),
        route<Proclaim>(self.path_finder()),
        route<FindHolders, reader>(self.path_finder()),

        route<RunQuery, reader>(self),
        route<RunStage>(self),
        route<RunJoin>(self),
        route<ListPaths, reader>(self),

        route<Announce>(self.directory()),
        route<Withdraw>(self.directory()),
        route<FindViews>(self.directory()),

        route<Published>(self.dispatcher()),
        route<Deliver>(self.keeper()),
        route<Weigh>(self.keeper()),
        route<RunOrder, reader>(self),
        route<RunExtraction>(self),
        route<RunViewPlan>(self),
        route<Advertise>(self.board()),
        route<Consult>(self.board()),
        route<RunSeries>(self),
        route<RunVisit>(self),
        route<RunAdvice, writer>(self),
    };
  }

  std::optional<Peer> peer_;
};

class ClientActor final : public client_actor::base {
public:
  ClientActor(caf::actor_config& config, Affiliation affiliation)
      : client_actor::base(config), self_(*this) {
    self_.affiliate(std::move(affiliation));
  }

  void on_exit() override { self_.stop(); }

private:
  behavior_type make_behavior() override {
    return {[this](const Letter<Close>&) {
      quit();
      return Done{};
    }};
  }

  Self self_;
};

}  // namespace

ActorRef spawn_peer(caf::actor_system& system, Resources& resources, Dialer dialer,
                    Affiliation affiliation) {
  return caf::actor_cast<ActorRef>(
      system.spawn<PeerActor>(&resources, std::move(dialer), std::move(affiliation)));
}

ActorRef spawn_client(caf::actor_system& system, Affiliation affiliation) {
  return caf::actor_cast<ActorRef>(system.spawn<ClientActor>(std::move(affiliation)));
}

}  // namespace pando::actors
