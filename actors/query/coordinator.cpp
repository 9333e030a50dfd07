#include "actors/query/coordinator.hpp"

#include "actors/active/peer_calls.hpp"
#include "actors/query/repartition.hpp"
#include "actors/query/shipment.hpp"
#include "actors/series/derivation.hpp"
#include "actors/views/peer_host.hpp"
#include "index/active/refresh.hpp"
#include "index/database/document_source.hpp"
#include "index/database/path_listing.hpp"

namespace pando::actors {
namespace {

/// The network's documents, with stages shipped to where they lie.
class CoordinatorSource final : public store::DocumentSource {
public:
  CoordinatorSource(const std::shared_ptr<PeerCheckout>& checkout, const Query& query,
                    const Settings& settings, bool reuses_results)
      : DocumentSource(checkout, query, settings),
        network_(*checkout),
        circumstances_{query.text(), settings.now.time_since_epoch(), settings.timezone,
                       settings.threads, settings.memory_limit},
        reuses_results_(reuses_results) {}

  bool distributed() const override { return true; }

  void ship(const StageRequest& request, const std::vector<std::string>& documents,
            BatchSink sink) override {
    Shipment shipment(network_, circumstances_, request, sink);
    shipment.run(documents);
    documents_shipped_ += shipment.documents_read();
  }

  bool repartition(const JoinRequest& request, BatchSink sink) override {
    const bool is_done = actors::repartition(network_, circumstances_, request, sink);
    documents_shipped_ +=
        is_done ? request.left.documents.size() + request.right.documents.size() : 0;
    return is_done;
  }

  void derive(const series::Job& job, const std::vector<series::Task>& tasks,
              BatchSink sink) override {
    StoredTracks tracks;
    for (const std::string& name : job.tracks) {
      tracks.push_back(stored_track(name));
    }
    actors::derive(network_, {circumstances_, job, {}, tasks}, tracks, reuses_results_, sink);
  }

  void count(store::Statistics& statistics) const override {
    DocumentSource::count(statistics);
    statistics.documents_read += documents_shipped_;
  }

private:
  PeerCheckout& network_;
  Circumstances circumstances_;
  bool reuses_results_;
  std::atomic<std::uint64_t> documents_shipped_ = 0;
};

std::string stage_place(const Roster& roster) {
  constexpr std::size_t most_named = 8;
  std::string place;
  for (std::size_t i = 0; i < std::min(roster.members.size(), most_named); ++i) {
    place += (i == 0 ? "a holder of each document, among " : ", ") + roster.members[i].label();
  }
  if (roster.members.size() > most_named) {
    place += fmt::format(" and {} more", roster.members.size() - most_named);
  }
  return place;
}

store::QueryOutput output_to(Pipe& pipe, const Settings& bounds) {
  const auto send = [&pipe, &bounds](Frame::Kind kind, std::string_view bytes) {
    if (!pipe.write(kind, bytes, bounds.deadline)) {
      check_interrupt(bounds);
    }
  };
  return {std::bind_front(send, Frame::Kind::data), std::bind_front(send, Frame::Kind::note)};
}

}  // namespace

void coordinate(const Site& site, const Roster& roster, const RunQuery& order,
                const std::shared_ptr<Pipe>& pipe) {
  store::QueryRequest request = order.request;
  request.text.distributed = true;
  store::QueryHost host;
  host.stage_place = stage_place(roster);
  host.cancelled = {pipe, &pipe->closed()};
  host.views = [&site](const Settings& settings) {
    return std::make_shared<PeerHost>(site, settings);
  };

  host.refresh = [&site](const store::Unrefreshed& stale, const Projection& reach,
                         const Settings& settings) {
    refresh_on_demand(calls_at(site, settings), stale.documents, reach);
  };
  // A client that stops reading must not keep a query alive past its deadline.
  Settings bounds{.cancelled = host.cancelled};
  host.open = [&](const Query& query, const Settings& settings) {
    bounds.deadline = settings.deadline;
    if (order.read_only && query.updating()) {
      throw Forbidden("an updating query needs a writer's credentials, and these are a reader's");
    }
    const auto checkout = std::make_shared<PeerCheckout>(site, settings, request.allow_partial);
    store::QueryData data = store::query_data(
        std::make_shared<CoordinatorSource>(checkout, query, settings, request.repeat <= 1));
    if (order.read_only) {
      data.commit = nullptr;  // nor are its references kept
    }
    return data;
  };

  const store::Statistics statistics = store::run_query(request, host, output_to(*pipe, bounds));
  pipe->write(Frame::Kind::summary, wire::encode(statistics).bytes);
}

void coordinate(const Site& site, const ListPaths& order, const std::shared_ptr<Pipe>& pipe) {
  const Settings bounds{.cancelled = {pipe, &pipe->closed()}};
  const auto checkout = std::make_shared<PeerCheckout>(site, bounds, false);
  const store::Statistics statistics =
      list_paths(*checkout, order.pattern, output_to(*pipe, bounds));
  pipe->write(Frame::Kind::summary, wire::encode(statistics).bytes);
}

}  // namespace pando::actors
