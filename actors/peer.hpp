#pragma once

#include "actors/overlay/chord.hpp"
#include "actors/protocol.hpp"
#include "actors/query/site.hpp"
#include "actors/resources.hpp"
#include "actors/storage/publisher.hpp"
#include "actors/upkeep/custodian.hpp"
#include "actors/upkeep/mender.hpp"
#include "actors/upkeep/steward.hpp"

namespace pando::actors {

/// The state of a peer's actor: one part for each of its interfaces.
class Peer {
public:
  /// How long a new peer waits for a seed, which may be starting at the same time.
  static constexpr Duration seed_patience = 10s;

  Peer(caf::scheduled_actor& actor, Resources& resources, Dialer dialer);
  ~Peer() { self_.stop(); }

  Task<> on(Start request);
  Task<PeerStatus> on(Inspect);
  Task<NetworkStatus> on(Survey);
  Task<Outlet> on(RunQuery request);
  Task<Outlet> on(RunStage request);

  Membership& membership() { return membership_; }
  Chord& ring() { return ring_; }
  Holder& holder() { return holder_; }
  Depot& depot() { return depot_; }
  Catalog& catalog() { return catalog_; }
  Publisher& publisher() { return publisher_; }
  Custodian& custodian() { return custodian_; }
  Mender& mender() { return mender_; }
  Steward& steward() { return steward_; }

private:
  Task<Standing> first_standing(PeerOptions options);
  Task<Roster> roster_from(std::vector<Address> seeds);
  Task<> rejoin(std::vector<Address> seeds);
  Site site();

  Self self_;
  Resources& resources_;
  Links links_;
  Chord ring_;
  Membership membership_;
  Canvasser canvasser_;
  Proposer proposer_;
  Depot depot_;
  Holder holder_;
  Holds holds_;
  Catalog catalog_;
  Publisher publisher_;
  HandOver hand_over_;
  Custodian custodian_;
  Mender mender_;
  Steward steward_;
  bool starting_ = false;
};

}  // namespace pando::actors
