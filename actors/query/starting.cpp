#include "actors/query/starting.hpp"

#include "actors/active/protocol.hpp"
#include "actors/series/protocol.hpp"

namespace pando::actors {
namespace {

template <class Request>
Task<Started> start_one(Self& self, Site site, PeerId host, const Request& request,
                        std::shared_ptr<Traffic> traffic) {
  try {
    const Member member = site.membership.member(host);
    const Outlet outlet =
        co_await site.links.ask<combined<query_actor, view_actor, series_actor, active_actor>>(
            member, request, disk_timeout, traffic);
    const std::shared_ptr<Inlet> inlet = site.links.inlet(member, outlet, traffic);
    inlet->grant(self);
    co_return Started{inlet};
  } catch (const Unreachable& failure) {
    co_return Started{nullptr, failure.what()};
  }
}

template <class Request>
Task<std::map<PeerId, Started>> start_all(Self& self, const Site& site,
                                          const std::map<PeerId, Request>& requests,
                                          const std::shared_ptr<Traffic>& traffic) {
  std::map<PeerId, Task<Started>> starting;
  for (const auto& [host, request] : requests) {
    starting.emplace(host, start_one(self, site, host, request, traffic));
  }
  std::map<PeerId, Started> stages;
  for (auto& [host, stage] : starting) {
    Started started = co_await stage;
    stages.emplace(host, std::move(started));
  }
  co_return stages;
}

}  // namespace

template <class Request>
std::map<PeerId, Started> start_stages(const PeerCheckout& checkout,
                                       std::map<PeerId, Request> requests) {
  return checkout.caller().wait([site = checkout.site(), requests = std::move(requests),
                                 traffic = checkout.traffic()](Self& self) {
    return start_all(self, site, requests, traffic);
  });
}

template std::map<PeerId, Started> start_stages(const PeerCheckout&, std::map<PeerId, RunQuery>);
template std::map<PeerId, Started> start_stages(const PeerCheckout&, std::map<PeerId, RunStage>);
template std::map<PeerId, Started> start_stages(const PeerCheckout&, std::map<PeerId, RunJoin>);
template std::map<PeerId, Started> start_stages(const PeerCheckout&, std::map<PeerId, RunOrder>);
template std::map<PeerId, Started> start_stages(const PeerCheckout&,
                                                std::map<PeerId, RunExtraction>);
template std::map<PeerId, Started> start_stages(const PeerCheckout&, std::map<PeerId, RunViewPlan>);
template std::map<PeerId, Started> start_stages(const PeerCheckout&, std::map<PeerId, RunSeries>);
template std::map<PeerId, Started> start_stages(const PeerCheckout&, std::map<PeerId, RunVisit>);

bool take_aside(PeerCheckout& checkout, const Frame& frame) {
  if (frame.kind == Frame::Kind::note) {
    checkout.notify(frame.bytes);
  } else if (frame.kind == Frame::Kind::summary) {
    checkout.traffic()->include(wire::decode<store::Statistics>(frame.bytes));
  }
  return frame.kind == Frame::Kind::note || frame.kind == Frame::Kind::summary;
}

void read_stage(const PeerCheckout& checkout, const Started& stage,
                Callback<bool(const Frame&)> sink) {
  if (!stage.inlet) {
    throw Unreachable(stage.refusal);
  }
  FrameReader reader(checkout.caller(), stage.inlet);
  while (const std::optional<Frame> frame = reader.next()) {
    if (!sink(*frame)) {
      return;
    }
  }
}

}  // namespace pando::actors
