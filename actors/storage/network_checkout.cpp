#include "actors/storage/network_checkout.hpp"

#include <algorithm>
#include <unordered_map>

#include "index/store/document_uri.hpp"
#include "index/store/name.hpp"

namespace pando::actors {

/// The blocks of one version. It keeps its checkout, and so the version, from being collected.
class NetworkCheckout::RemoteBlocks final : public store::BlockSource {
public:
  RemoteBlocks(std::shared_ptr<NetworkCheckout> checkout, store::Binding binding)
      : checkout_(std::move(checkout)), binding_(std::move(binding)) {}

  std::optional<std::string> load(std::span<const store::Hash> wanted) override {
    const std::lock_guard lock(mutex_);
    if (!ahead_.contains(wanted.front())) {
      wanted = wanted.first(std::min(wanted.size(), gather_limit));
      Blocks found = checkout_->ask(
          Gather{binding_.name, binding_.version.fields, {wanted.begin(), wanted.end()}});
      for (store::Block& block : found.blocks) {
        ahead_.try_emplace(block.hash, std::move(block.bytes));
      }
    }
    auto block = ahead_.extract(wanted.front());
    checkout_->blocks_read_ += block ? 1 : 0;
    return block ? std::optional(std::move(block.mapped())) : std::nullopt;
  }

private:
  std::shared_ptr<NetworkCheckout> checkout_;
  store::Binding binding_;
  std::mutex mutex_;
  /// Those that have come, but have not been asked for yet.
  std::unordered_map<store::Hash, std::string> ahead_;
};

Located NetworkCheckout::locate(const std::string& name) {
  if (std::optional<Located> pinned = pins_.find(name)) {
    return std::move(*pinned);
  }
  return pins_.pin(ask(Lookup{name}).current);
}

std::vector<store::Version> NetworkCheckout::history(const std::string& name) {
  Lineage lineage = ask(Lookup{name, true});
  const store::Version last = pins_.pin(std::move(lineage.current)).version;
  std::vector<store::Version> versions = std::move(lineage.earlier);
  std::erase_if(versions, [&last](const store::Version& it) { return it.number >= last.number; });
  if (last.number != store::VersionNumber{}) {
    versions.push_back(last);
  }
  return versions;
}

void NetworkCheckout::pin_all(const std::string& prefix) {
  if (pins_.is_listed(prefix)) {
    return;
  }
  std::vector<Located> documents;
  for (std::optional<std::string> after(store::listing_start(prefix)); after;) {
    Page page = ask(List{prefix, *after});
    std::ranges::move(page.documents, std::back_inserter(documents));
    after = page.after;
    through_ = page.through;
  }
  pins_.pin_listing(prefix, std::move(documents));
}

void NetworkCheckout::list(const std::string& prefix, Callback<void(const store::Binding&)> visit) {
  pin_all(prefix);
  std::ranges::for_each(pins_.documents(prefix), visit);
}

bool NetworkCheckout::is_local(const store::Version& version) const {
  // A version of an earlier format says where it was published only if it is placed there.
  auto peer = version.fields.find(store::field::via);
  peer = peer != version.fields.end() ? peer : version.fields.find(store::field::peer);
  return peer != version.fields.end() && peer->second == hex(through_);
}

store::Version NetworkCheckout::held_at(const store::PeerUri& uri) {
  return ask(Lookup{.name = uri.name, .at = uri.peer}).current.version;
}

std::shared_ptr<store::BlockSource> NetworkCheckout::blocks(const store::Binding& binding) {
  return std::make_shared<RemoteBlocks>(
      std::static_pointer_cast<NetworkCheckout>(shared_from_this()), binding);
}

void NetworkCheckout::count(store::Statistics& statistics) const {
  statistics.blocks_read += blocks_read_;
}

}  // namespace pando::actors
