#include "actors/query/coordinator.hpp"

#include "actors/active/peer_calls.hpp"
#include "actors/active/peer_sites.hpp"
#include "actors/query/repartition.hpp"
#include "actors/query/shipment.hpp"
#include "actors/query/stage_pipe.hpp"
#include "actors/series/derivation.hpp"
#include "actors/views/peer_host.hpp"
#include "index/active/refresh.hpp"
#include "index/database/document_source.hpp"
#include "index/database/path_listing.hpp"
#include "index/store/document_uri.hpp"
#include "index/store/name.hpp"

namespace pando::actors {
namespace {

/// The documents that a query reads, for as long as they are few enough for advice.
class Footprint {
public:
  void add(std::span<const std::string> names) {
    const std::lock_guard lock(mutex_);
    for (auto name = names.begin(); name != names.end() && !is_large(); ++name) {
      if (!store::parse_peer_uri(*name)) {
        names_.insert(*name);
      }
    }
  }

  std::vector<std::string> names() const {
    return is_large() ? std::vector<std::string>() : std::vector(names_.begin(), names_.end());
  }

private:
  bool is_large() const { return names_.size() > active::Workload::most_documents; }

  std::mutex mutex_;
  std::set<std::string> names_;
};

/// The network's documents, with stages shipped to where they lie.
class CoordinatorSource final : public store::DocumentSource {
public:
  CoordinatorSource(const std::shared_ptr<PeerCheckout>& checkout, const Query& query,
                    const Settings& settings, bool reuses_results, Footprint& footprint)
      : DocumentSource(checkout, query, settings),
        network_(*checkout),
        circumstances_{query.text(), settings.now.time_since_epoch(), settings.timezone,
                       settings.threads, settings.memory_limit},
        reuses_results_(reuses_results),
        sites_(network_, *network_.site().roster, settings.memory_limit),
        footprint_(footprint) {}

  TableRef open(const std::string& name) override {
    footprint_.add({&name, 1});
    return DocumentSource::open(name);
  }

  bool distributed() const override { return true; }

  void ship(const StageRequest& request, const std::vector<std::string>& documents,
            BatchSink sink) override {
    Shipment shipment(network_, circumstances_, request, sink);
    footprint_.add(documents);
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
  active::Sites& sites() override { return sites_; }

  PeerCheckout& network_;
  Circumstances circumstances_;
  bool reuses_results_;
  PeerSites sites_;
  Footprint& footprint_;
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

struct Outcome {
  store::Statistics statistics;
  std::vector<std::string> documents;
  bool is_updating = false;
};

/// `bounds` gets the query's deadline.
Outcome coordinate(const Site& site, RunQuery order, const active::Detour& detour,
                   const store::QueryOutput& output, Settings& bounds) {
  store::QueryRequest& request = order.request;
  request.text.distributed = true;
  request.views = detour.copies.empty() ? request.views : std::nullopt;
  store::QueryHost host{
      .stage_place = stage_place(*site.roster), .cancelled = bounds.cancelled, .is_database = true};
  host.views = [&site](const Settings& settings) {
    return std::make_shared<PeerHost>(site, settings);
  };
  host.refresh = [&site](const store::Unrefreshed& stale, const Projection& reach,
                         const Settings& settings) {
    refresh_on_demand(calls_at(site, settings), stale.documents, reach);
  };
  Outcome outcome;
  Footprint footprint;
  host.open = [&](const Query& query, const Settings& settings) {
    bounds.deadline = settings.deadline;
    outcome.is_updating = query.updating();
    if (order.read_only && query.updating()) {
      throw Forbidden("an updating query needs a writer's credentials, and these are a reader's");
    }
    const auto checkout = std::make_shared<PeerCheckout>(site, settings, request.allow_partial);
    const auto source = std::make_shared<CoordinatorSource>(checkout, query, settings,
                                                            request.repeat <= 1, footprint);
    if (!detour.copies.empty()) {
      source->take(detour);
    }
    store::QueryData data = store::query_data(source);
    if (order.read_only) {
      data.commit = nullptr;  // nor are its references kept
    }
    return data;
  };
  outcome.statistics = store::run_query(request, host, output);
  outcome.documents = footprint.names();
  return outcome;
}

}  // namespace

void run_stage(const Site& site, const RunQuery& order, const std::shared_ptr<Pipe>& pipe) {
  // A client that stops reading must not keep a query alive past its deadline.
  Settings bounds = until_closed(pipe);
  const Outcome outcome =
      coordinate(site, order, site.experience.advice()->detour_for(order.request),
                 output_to(*pipe, bounds), bounds);
  if (!outcome.is_updating && !outcome.documents.empty()) {
    site.experience.workload.note(order.request);
  }
  write_summary(*pipe, outcome.statistics);
}

active::Trial try_out(const Site& site, store::QueryRequest request, const active::Detour& detour,
                      const Settings& bounds) {
  request.repeat = 1;
  request.runs_calls = false;
  Settings own = bounds;
  const auto drop = [](std::string_view) {};
  Outcome outcome = coordinate(site, {std::move(request), true}, detour, {drop, drop}, own);
  return {outcome.statistics.bytes_received, std::move(outcome.documents)};
}

void run_stage(const Site& site, const ListPaths& order, const std::shared_ptr<Pipe>& pipe) {
  const Settings bounds = until_closed(pipe);
  const auto checkout = std::make_shared<PeerCheckout>(site, bounds, false);
  const store::Statistics statistics =
      list_paths(*checkout, order.pattern, output_to(*pipe, bounds));
  write_summary(*pipe, statistics);
}

}  // namespace pando::actors
