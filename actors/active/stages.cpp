#include "actors/active/stages.hpp"

#include "actors/active/peer_calls.hpp"
#include "actors/active/peer_sites.hpp"
#include "actors/query/coordinator.hpp"
#include "actors/query/stage_pipe.hpp"
#include "index/active/advice/adviser.hpp"

namespace pando::actors {

void run_stage(const Site& site, const RunVisit& request, const std::shared_ptr<Pipe>& pipe) {
  const store::Binding& document = request.visit.document;
  const auto checkout = std::make_shared<PeerCheckout>(site, until_closed(pipe), false);
  const TableRef table = read_table(*checkout, document, nullptr, store::TableEffort::lasting);
  active::Report report = report_visit(table, request.visit);
  report.weights = site.experience.weights;
  const std::string bytes = store::codec::encode(report);
  for (std::size_t at = 0; at < bytes.size(); at += Pipe::frame_limit) {
    const store::Block part =
        store::pack_block({}, std::string_view(bytes).substr(at, Pipe::frame_limit));
    pipe->write(Frame::Kind::data, store::codec::encode(part));
  }
  store::Statistics cost;
  checkout->count(cost);
  write_summary(*pipe, cost);
}

void run_stage(const Site& site, const RunAdvice& request, const std::shared_ptr<Pipe>& pipe) {
  const Settings bounds = until_closed(pipe);
  const auto checkout = std::make_shared<PeerCheckout>(site, bounds, false);
  PeerSites sites(*checkout, *site.roster, bounds.memory_limit);
  const active::Host host = calls_at(site, bounds);
  const auto trial = [&](const store::QueryRequest& query, const active::Detour& detour) {
    return try_out(site, query, detour, bounds);
  };
  const active::Proposal proposal = advise(
      {sites.name_of(site.id), host, *checkout, sites, site.experience, trial}, request.order);
  pipe->write(Frame::Kind::data, store::codec::encode(proposal));
}

}  // namespace pando::actors
