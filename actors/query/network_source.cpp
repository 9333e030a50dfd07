#include "actors/query/network_source.hpp"

#include "actors/storage/block_stream.hpp"
#include "index/store/name.hpp"
#include "index/store/snapshot_source.hpp"

namespace pando::actors {

void check_interrupt(const Settings& settings) {
  if (settings.cancelled && *settings.cancelled) {
    throw Interrupted("the query was cancelled");
  }
  if (settings.deadline && std::chrono::steady_clock::now() >= *settings.deadline) {
    throw Interrupted("the query ran past its time limit");
  }
}

NetworkSource::NetworkSource(const Site& site, const Settings& settings, bool allow_partial)
    : site_(site),
      settings_(settings),
      allow_partial_(allow_partial),
      caller_(Inbox(site.peer), [this] { check_interrupt(settings_); }) {}

void NetworkSource::notify(std::string_view line) {
  if (settings_.notify) {
    settings_.notify(line);
  }
}

template <class Read>
auto NetworkSource::read_catalog(Read read) {
  const auto shortfall = std::make_shared<std::string>();
  Reading reading{traffic_};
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

std::string NetworkSource::resolve(std::string_view uri, std::string_view base_uri) {
  return store::resolve_name(uri, base_uri);
}

Located NetworkSource::locate(const std::string& name) {
  if (std::optional<Located> pinned = pins_.find(name)) {
    return std::move(*pinned);
  }
  return pins_.pin(read_catalog(
      [name](Catalog& catalog, const Reading& reading) { return catalog.locate(name, reading); }));
}

std::vector<std::string> NetworkSource::collection(std::optional<std::string_view> uri,
                                                   std::string_view base_uri) {
  const std::string prefix = store::resolve_collection(uri, base_uri);
  if (auto names = pins_.names(prefix)) {
    return std::move(*names);
  }
  std::vector<Located> documents;
  for (std::optional<std::string> after = ""; after;) {
    const List request{prefix, *after};
    Page page = read_catalog([request](Catalog& catalog, const Reading& reading) {
      return catalog.on(request, reading);
    });
    std::ranges::move(page.documents, std::back_inserter(documents));
    after = page.after;
  }
  pins_.pin_listing(prefix, std::move(documents));
  return pins_.names(prefix).value();
}

TableRef NetworkSource::open(const std::string& name) {
  const Located document = locate(name);
  if (!document.version.root) {
    store::raise_no_document(name);
  }
  if (const store::Snapshot local = site_.store.snapshot();
      local.has_block(*document.version.root)) {
    TableRef table = local.table(*document.version.root, name);
    traffic_->count_blocks(local.blocks_read());
    return table;
  }
  std::string reason = "no holder has it";
  for (const PeerId host : document.hosts) {
    try {
      return pull(document, host);
    } catch (const Unreachable& failure) {
      reason = failure.what();
    } catch (const store::Damaged& failure) {
      reason = failure.what();
    }
  }
  throw Unreachable(fmt::format("cannot read {}: {}", name, reason));
}

TableRef NetworkSource::pull(const Located& document, PeerId host) {
  const store::Hash root = *document.version.root;
  const Hashes manifest =
      caller_.wait([&depot = site_.depot, host, root, traffic = traffic_](Self&) {
        return depot.manifest_at(host, {root}, traffic);
      });

  LooseBlocks blocks;
  std::vector<store::Hash> wanted;
  for (const store::Hash& hash : manifest.hashes) {
    if (auto cached = site_.cache.find(hash)) {
      blocks.bytes.emplace(hash, std::move(cached));
    } else {
      wanted.push_back(hash);
    }
  }
  if (!wanted.empty()) {
    const auto fetch = [&depot = site_.depot, host, wanted, traffic = traffic_](Self&) {
      return depot.fetch_from(host, wanted, traffic);
    };
    FrameReader reader(caller_, caller_.wait(fetch));
    blocks.read_all(reader);
  }

  // Decoding verifies the blocks, so nothing is cached before.
  TableRef table = blocks.decode(root, document.name);
  for (const store::Hash& hash : wanted) {
    site_.cache.add(hash, blocks.bytes.at(hash));
  }
  traffic_->count_blocks(blocks.bytes.size());
  return table;
}

}  // namespace pando::actors
