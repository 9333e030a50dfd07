#include "actors/query/peer_checkout.hpp"

#include <algorithm>

#include "actors/series/segment_source.hpp"
#include "actors/storage/upload.hpp"

namespace pando::actors {

PeerCheckout::PeerCheckout(const Site& site, const Settings& settings, bool allow_partial)
    : site_(site),
      settings_(settings),
      allow_partial_(allow_partial),
      caller_(Inbox(site.peer), [this] { check_interrupt(settings_); }) {
  through_ = site.id;
}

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

// A holder's silence about a document speaks of the version that it has now. If the query reads
// data again, that must be the version that the query sees. So all names are pinned first, and
// each holder also says which have changed since before then.
std::optional<structure::Sifting> PeerCheckout::sift(const structure::Question& question) {
  std::optional<std::vector<std::string>> names = pinned_early(question);
  if (!names) {
    return std::nullopt;
  }
  if (!question.alone) {
    pin_all(question.prefix);
  }
  const std::optional<Harvest> harvest =
      caller_.wait([&finder = site_.finder, question, since = marks_, traffic = traffic_](Self&) {
        return finder.sift(question, since, traffic);
      });
  if (!harvest) {
    return std::nullopt;
  }
  structure::Sifting page = harvest->page;
  std::erase_if(*names, [&](const std::string& name) {
    return name <= question.after || !store::is_under(name, question.prefix) ||
           (page.horizon && name > *page.horizon) || harvest->findings.contains(name);
  });
  for (const auto& [name, findings] : harvest->findings) {
    names->push_back(name);
  }
  std::ranges::sort(*names);
  pin_together(*names);
  for (const std::string& name : *names) {
    page.findings.push_back(harvest->judge({name, current(name)}));
  }
  return page;
}

std::optional<std::vector<std::string>> PeerCheckout::pinned_early(
    const structure::Question& question) {
  if (question.alone) {
    return pins().names(question.prefix, question.after, page_size);
  }
  if (!marks_) {
    before_marks_ = pins().names("", "", page_size);
    marks_ = caller_.wait(
        [&finder = site_.finder, traffic = traffic_](Self&) { return finder.mark(traffic); });
  }
  return before_marks_;
}

void PeerCheckout::pin_together(std::span<const std::string> names) {
  std::vector<std::string> batch;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (!pins().find(names[i])) {
      batch.push_back(names[i]);
    }
    if (batch.size() == page_size || (i + 1 == names.size() && !batch.empty())) {
      const auto locate = [batch = std::exchange(batch, {})](Catalog& catalog,
                                                             const Reading& reading) {
        return catalog.locate(batch, reading);
      };
      for (Located& document : read_catalog(locate)) {
        pin(std::move(document));
      }
    }
  }
}

std::shared_ptr<store::BlockSource> PeerCheckout::blocks(const store::Binding& binding) {
  std::shared_ptr<store::BlockSource> holders = NetworkCheckout::blocks(binding);
  return store::is_under(binding.name, store::series_prefix)
             ? segment_source(std::static_pointer_cast<PeerCheckout>(shared_from_this()), binding,
                              std::move(holders))
             : holders;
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
