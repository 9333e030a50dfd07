#pragma once

#include "actors/active/scheduler.hpp"
#include "actors/index/convener.hpp"
#include "actors/overlay/chord.hpp"
#include "actors/protocol.hpp"
#include "actors/query/site.hpp"
#include "actors/repair/warden.hpp"
#include "actors/resources.hpp"
#include "actors/series/board.hpp"
#include "actors/storage/publisher.hpp"
#include "actors/upkeep/custodian.hpp"
#include "actors/upkeep/mender.hpp"
#include "actors/upkeep/steward.hpp"
#include "actors/views/dispatcher.hpp"
#include "actors/views/keeper.hpp"

namespace pando::actors {

/// The state of a peer's actor: one part for each of its interfaces.
class Peer {
public:
  /// How long a new peer waits for a seed, which may be starting at the same time.
  static constexpr Duration seed_patience = 10s;

  Peer(caf::scheduled_actor& actor, Resources& resources, Dialer dialer, Affiliation affiliation);
  ~Peer() { self_.stop(); }

  /// Throws unless a request may be served. One of a reader's is limited to reading.
  template <class Request>
  void admit(Request& request, const Pass& pass, Role needed) const {
    const Role role = require_role(pass, needed);
    if constexpr (std::is_same_v<Request, RunQuery>) {
      request.read_only = request.read_only || role == Role::reader;
    }
    if constexpr (std::is_same_v<Request, RunOrder>) {
      require_role(pass, request.is_forwarded     ? Role::peer
                         : request.order.writes() ? Role::writer
                                                  : Role::reader);
    }
    // A put that has begun, or that a running query makes, may go on.
    if constexpr (std::is_same_v<Request, Offer>) {
      require_open(request.ticket.owner != self_.handle());
    }
  }

  Task<> on(Start request);
  Task<> on(Drain request);
  Task<> on(Knock);
  Task<> on(Leave request);
  Task<PeerStatus> on(Inspect);
  Task<NetworkStatus> on(Survey);
  Task<Outlet> on(RunQuery request);
  Task<Outlet> on(RunStage request);
  Task<Outlet> on(RunJoin request);
  Task<Outlet> on(ListPaths request);
  Task<Outlet> on(RunOrder request);
  Task<Outlet> on(RunExtraction request);
  Task<Outlet> on(RunViewPlan request);
  Task<Outlet> on(RunSeries request);
  Task<Outlet> on(RunVisit request);
  Task<Outlet> on(RunAdvice request);

  Membership& membership() { return membership_; }
  Chord& ring() { return ring_; }
  PGrid& grid() { return grid_; }
  Herald& herald() { return herald_; }
  PathFinder& path_finder() { return path_finder_; }
  Convener& convener() { return convener_; }
  Holder& holder() { return holder_; }
  Depot& depot() { return depot_; }
  Catalog& catalog() { return catalog_; }
  Publisher& publisher() { return publisher_; }
  Repairer& repairer() { return repairer_; }
  Warden& warden() { return warden_; }
  Custodian& custodian() { return custodian_; }
  Mender& mender() { return mender_; }
  Steward& steward() { return steward_; }
  Directory& directory() { return directory_; }
  Dispatcher& dispatcher() { return dispatcher_; }
  Keeper& keeper() { return keeper_; }
  Board& board() { return board_; }

private:
  Task<Standing> first_standing(PeerOptions options);
  Task<RosterRecord> roster_from(std::vector<Address> seeds);
  Task<> consult_seeds(std::vector<Address> seeds);
  /// Starts what it does of its own accord.
  void begin_upkeep(const PeerOptions& options);
  Role require_role(const Pass& pass, Role needed) const;
  /// Throws Stopped if it is draining and the work is new.
  void require_open(bool is_new_work = true) const;
  Site site();
  template <class Request>
  Task<Outlet> spawn_stage(Producers& producers, Request request);

  Self self_;
  Resources& resources_;
  Links links_;
  Chord ring_;
  Membership membership_;
  Canvasser canvasser_;
  Proposer proposer_;
  Depot depot_;
  PGrid grid_;
  Herald herald_;
  PathFinder path_finder_;
  Convener convener_;
  Indexer indexer_;
  Finder finder_;
  Holder holder_;
  Holds holds_;
  Catalog catalog_;
  Publisher publisher_;
  HandOver hand_over_;
  Custodian custodian_;
  Mender mender_;
  Steward steward_;
  Repairer repairer_;
  Warden warden_;
  Directory directory_;
  Dispatcher dispatcher_;
  Keeper keeper_;
  Board board_;
  Scheduler scheduler_;
  bool starting_ = false;
  bool draining_ = false;
};

}  // namespace pando::actors
