#include "actors/query/peer_checkout.hpp"

#include "actors/storage/upload.hpp"

namespace pando::actors {

void check_interrupt(const Settings& settings) {
  if (settings.cancelled && *settings.cancelled) {
    throw Interrupted("the query was cancelled");
  }
  if (settings.deadline && std::chrono::steady_clock::now() >= *settings.deadline) {
    throw Interrupted("the query ran past its time limit");
  }
}

PeerCheckout::PeerCheckout(const Site& site, const Settings& settings, bool allow_partial)
    : site_(site),
      settings_(settings),
      allow_partial_(allow_partial),
      caller_(Inbox(site.peer), [this] { check_interrupt(settings_); }) {}

void PeerCheckout::notify(std::string_view line) {
  if (settings_.notify) {
    settings_.notify(line);
  }
}

template <class Read>
auto PeerCheckout::read_catalog(Read read) {
  const auto shortfall = std::make_shared<std::string>();
  Reading reading{hold_, traffic_};
  if (allow_partial_) {
    reading.tolerate = [shortfall](const std::string& text) { *shortfall = text; };
  }
  auto result = caller_.wait(
      [&catalog = site_.catalog, read, reading](Self&) { return read(catalog, reading); });
  if (!shortfall->empty() && !warned_.exchange(true)) {
    notify("warning: the answer may be partial or out of date, as " + *shortfall);
  }
  return result;
}

Lineage PeerCheckout::ask(Lookup request) {
  return read_catalog([request](Catalog& catalog, const Reading& reading) {
    return catalog.look_up(request, reading);
  });
}

Page PeerCheckout::ask(List request) {
  return read_catalog([request](Catalog& catalog, const Reading& reading) {
    return catalog.list(request, reading);
  });
}

Blocks PeerCheckout::ask(Gather request) {
  return caller_.wait([&depot = site_.depot, request, traffic = traffic_](Self&) {
    return depot.on(request, traffic);
  });
}

TableRef PeerCheckout::table(const store::Binding& binding, store::TableEffort effort) {
  const store::Hash& root = binding.version.root.value();
  const store::Snapshot local = site_.store.snapshot();
  if (!local.has_block(root)) {
    return nullptr;
  }
  try {
    TableRef table = local.table(root, binding.name, effort);
    traffic_->count_blocks(local.blocks_read());
    return table;
  } catch (const store::Damaged&) {
    return nullptr;  // other peers may have what is missing or damaged here
  }
}

std::vector<store::WriteResult> PeerCheckout::commit(std::vector<store::Write> writes) {
  // Past the deadline, it is still better to learn whether the write was made.
  const Settings cancellable{.cancelled = settings_.cancelled};
  const Caller patient(caller_.inbox(), [&] { check_interrupt(cancellable); });
  const auto own_peer = [this](Callback<void(const ActorRef&)> send) { send(site_.peer); };
  return upload(patient, own_peer, std::move(writes), committed_);
}

void PeerCheckout::count(store::Statistics& statistics) const {
  NetworkCheckout::count(statistics);
  statistics += committed_;
  traffic_->add_to(statistics);
}

}  // namespace pando::actors
