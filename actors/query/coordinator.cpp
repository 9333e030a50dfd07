#include "actors/query/coordinator.hpp"

#include "actors/query/shipment.hpp"
#include "actors/storage/upload.hpp"
#include "index/store/snapshot_source.hpp"

namespace pando::actors {
namespace {

/// The coordinator's view of the network, which also ships stages and commits updates.
class CoordinatorSource final : public NetworkSource {
public:
  CoordinatorSource(const Site& site, const Query& query, const Settings& settings,
                    bool allow_partial)
      : NetworkSource(site, settings, allow_partial),
        circumstances_{query.text(), settings.now.time_since_epoch(), settings.timezone,
                       settings.threads, settings.memory_limit} {}

  bool distributed() const override { return true; }

  void ship(const StageRequest& request, const std::vector<std::string>& documents,
            BatchSink sink) override {
    Shipment shipment(*this, circumstances_, request, sink);
    shipment.run(documents);
    documents_shipped_ += shipment.documents_read();
  }

  void commit(const std::vector<DocumentChange>& changes) {
    if (changes.size() > 1) {
      throw std::runtime_error(fmt::format(
          "the query changes {} documents, but over peers an update is atomic for only one, so "
          "nothing was changed",
          changes.size()));
    }
    const auto seen = [this](const std::string& name) {
      const store::Version version = locate(name).version;
      return version.root ? version.number : store::VersionNumber{};
    };
    // Past the deadline, it is still better to learn whether the write was made.
    const Settings cancellable{.cancelled = settings().cancelled};
    const Caller patient(caller().inbox(), [&] { check_interrupt(cancellable); });
    upload(patient, site().peer, store::writes_for(changes, seen), committed_);
  }

  void count(store::Statistics& statistics) {
    statistics.documents_read += documents_shipped_;
    statistics.blocks_written += committed_.blocks_written;
    statistics.bytes_written += committed_.bytes_written;
    traffic()->include(committed_);
    traffic()->add_to(statistics);
  }

private:
  Circumstances circumstances_;
  std::atomic<std::uint64_t> documents_shipped_ = 0;
  store::Statistics committed_;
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

}  // namespace

void coordinate(const Site& site, const Roster& roster, const store::QueryRequest& request,
                const std::shared_ptr<Pipe>& pipe) {
  store::QueryHost host;
  host.stage_place = stage_place(roster);
  host.cancelled = {pipe, &pipe->closed()};

  // A client that stops reading must not keep a query alive past its deadline.
  Settings bounds{.cancelled = host.cancelled};
  const auto send = [&](Frame::Kind kind, std::string_view bytes) {
    if (!pipe->write(kind, bytes, bounds.deadline)) {
      check_interrupt(bounds);
    }
  };
  host.open = [&](const Query& query, const Settings& settings) {
    bounds.deadline = settings.deadline;
    const auto source =
        std::make_shared<CoordinatorSource>(site, query, settings, request.allow_partial);
    return store::QueryData{source, [source](const auto& changes) { source->commit(changes); },
                            [source](store::Statistics& statistics) { source->count(statistics); }};
  };

  const store::QueryOutput output{[&](std::string_view bytes) { send(Frame::Kind::data, bytes); },
                                  [&](std::string_view line) { send(Frame::Kind::note, line); }};
  const store::Statistics statistics = store::run_query(request, host, output);
  pipe->write(Frame::Kind::summary, wire::encode(statistics).bytes);
}

}  // namespace pando::actors
