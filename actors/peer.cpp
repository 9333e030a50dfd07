#include "actors/peer.hpp"

#include "actors/active/stages.hpp"
#include "actors/query/coordinator.hpp"
#include "actors/query/repartition.hpp"
#include "actors/query/stage.hpp"
#include "actors/series/derivation.hpp"
#include "actors/views/stages.hpp"

namespace pando::actors {

Peer::Peer(caf::scheduled_actor& actor, Resources& resources, Dialer dialer,
           Affiliation affiliation)
    : self_(actor),
      resources_(resources),
      links_(self_, std::move(dialer)),
      ring_(self_, links_),
      membership_(self_, links_, ring_, resources.store, resources.registers),
      canvasser_(self_, links_, membership_),
      proposer_(self_, links_, membership_, canvasser_),
      depot_(self_, links_, membership_, resources.store, resources.cache, resources.blocks),
      grid_(self_, links_, membership_),
      herald_(self_, membership_, grid_, resources.store, resources.registers, resources.blocks),
      path_finder_(self_, links_, membership_, grid_, herald_),
      convener_(self_, links_, membership_),
      indexer_(self_, links_, membership_, canvasser_, resources, herald_),
      finder_(self_, links_, membership_, canvasser_, path_finder_),
      holder_(self_, membership_, depot_, indexer_, herald_, resources.store, resources.registers),
      holds_(self_),
      catalog_(links_, membership_, canvasser_, proposer_, holds_),
      publisher_(self_, links_, membership_, canvasser_, proposer_, holds_),
      hand_over_(links_, membership_, canvasser_, holder_),
      custodian_(self_, membership_, resources, depot_, holder_, hand_over_, holds_),
      mender_(self_, links_, membership_, resources, depot_),
      steward_(self_, links_, membership_),
      repairer_(self_, membership_, hand_over_, mender_),
      warden_(self_, links_, membership_, ring_, proposer_, catalog_, hand_over_, repairer_),
      directory_(self_, links_, membership_, resources.store, resources.blocks),
      dispatcher_(self_, links_, membership_, directory_, resources),
      keeper_(self_, membership_, directory_, resources, [this] { return site(); }),
      board_(self_, links_, membership_),
      scheduler_(self_, membership_, resources, [this] { return site(); }) {
  self_.affiliate(std::move(affiliation));
}

Role Peer::require_role(const Pass& pass, Role needed) const {
  const std::optional<Role> role = role_of(pass, self_.affiliation().pass);
  if (!role) {
    throw Forbidden("the pass in these credentials is not that of this network");
  }
  if (*role < needed) {
    throw Forbidden(fmt::format("that needs a {}'s credentials, and these are a {}'s",
                                folder_name(needed), folder_name(*role)));
  }
  return *role;
}

void Peer::require_open(bool is_new_work) const {
  if (draining_ && is_new_work) {
    throw Stopped();
  }
}

Task<> Peer::on(Drain request) {
  draining_ = true;
  const Instant deadline = self_.now() + request.patience;
  const auto is_idle = [this] {
    return holds_.are_idle() && resources_.queries.running() + resources_.stages.running() == 0;
  };
  while (!is_idle() && self_.now() < deadline) {
    co_await self_.sleep(10ms);
  }
}

Task<> Peer::on(Knock) {
  require_open();
  membership_.roster();
  co_return;
}

Task<> Peer::on(Leave request) {
  co_await keeper_.require_none();
  co_await warden_.on(request);
  draining_ = true;
  // After the reply has had time to get out.
  self_.inbox().post([this](Self&) { resources_.on_left(); }, 200ms);
}

template <class Request>
Task<Outlet> Peer::spawn_stage(Producers& producers, Request request) {
  auto work = [site = site(), stage = std::move(request)](const std::shared_ptr<Pipe>& pipe) {
    run_stage(site, stage, pipe);
  };
  co_return open_outlet(self_, producers.start(std::move(work)));
}

Task<Outlet> Peer::on(RunStage request) {
  return spawn_stage(resources_.stages, std::move(request));
}

Task<Outlet> Peer::on(RunExtraction request) {
  return spawn_stage(resources_.stages, std::move(request));
}

Task<Outlet> Peer::on(RunViewPlan request) {
  return spawn_stage(resources_.stages, std::move(request));
}

Task<Outlet> Peer::on(RunSeries request) {
  return spawn_stage(resources_.stages, std::move(request));
}

Task<Outlet> Peer::on(RunOrder request) {
  require_open();
  Producers& producers = request.order.verb == views::Order::Verb::watch ? resources_.followers
                         : request.is_forwarded                          ? resources_.stages
                                                                         : resources_.queries;
  return spawn_stage(producers, std::move(request));
}

Task<Outlet> Peer::on(RunJoin request) {
  return spawn_stage(resources_.stages, std::move(request));
}

Task<Outlet> Peer::on(RunVisit request) {
  return spawn_stage(resources_.stages, std::move(request));
}

Task<Outlet> Peer::on(RunQuery request) {
  require_open();
  return spawn_stage(resources_.queries, std::move(request));
}

Task<Outlet> Peer::on(ListPaths request) {
  require_open();
  return spawn_stage(resources_.queries, std::move(request));
}

Task<Outlet> Peer::on(RunAdvice request) {
  require_open();
  return spawn_stage(resources_.queries, std::move(request));
}

Site Peer::site() {
  return {self_.handle(),
          membership_.me().id,
          membership_.roster(),
          resources_.store,
          resources_.spools,
          resources_.cache,
          resources_.gateway,
          resources_.experience,
          links_,
          membership_,
          depot_,
          catalog_,
          finder_,
          directory_,
          keeper_,
          board_};
}

}  // namespace pando::actors
