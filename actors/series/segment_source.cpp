#include "actors/series/segment_source.hpp"

#include "actors/series/board.hpp"
#include "actors/storage/depot.hpp"
#include "actors/storage/lending.hpp"
#include "actors/storage/whereabouts.hpp"

namespace pando::actors {
namespace {

struct Wanted {
  store::Binding series;
  /// By their numbers.
  std::map<std::uint32_t, store::Hash> segments;
};

Task<Blocks> borrow(Self& self, Site site, Wanted wanted, std::shared_ptr<Traffic> traffic) {
  const auto& [name, version] = wanted.series;
  const store::Hash root = version.root.value();
  const Notices board = co_await site.board.consult(name, root, traffic);
  const std::shared_ptr<const Roster> roster = site.membership.roster();
  const Whereabouts where = Whereabouts::of(*roster, name, version.fields);
  std::map<PeerId, Fetch> requests;
  for (const auto& [number, hash] : wanted.segments) {
    Holders peers = where.holders(*roster, hash);
    std::erase_if(peers, [&](PeerId id) { return id == site.id || site.links.suspect(id); });
    for (const Notice& notice : board.notices) {
      peers.insert(peers.end(), has_part(notice, number) ? 1 : 0, notice.peer);
    }
    if (!peers.empty()) {
      requests[peers[self.random() % peers.size()]].hashes.push_back(hash);
    }
  }
  Blocks found = co_await site.depot.borrow(std::move(requests), traffic);
  if (site.board.is_open()) {
    std::vector<std::uint32_t> parts;
    for (const store::Block& block : found.blocks) {
      site.cache.add(lending_key(block.hash), std::make_shared<const std::string>(block.bytes));
      const auto is_it = [&block](const auto& segment) { return segment.second == block.hash; };
      parts.push_back(std::ranges::find_if(wanted.segments, is_it)->first);
    }
    site.board.advertise(name, root, std::move(parts));
  }
  co_return found;
}

class SegmentSource final : public store::BlockSource {
public:
  SegmentSource(std::shared_ptr<PeerCheckout> checkout, store::Binding series,
                std::shared_ptr<store::BlockSource> holders)
      : checkout_(std::move(checkout)), series_(std::move(series)), holders_(std::move(holders)) {}

  std::optional<std::string> load(std::span<const store::Hash> wanted) override {
    std::optional<std::string> bytes = near(wanted.front());
    if (!bytes && wanted.front() != series_.version.root) {
      bytes = far(wanted);
    }
    checkout_->traffic()->count_blocks(bytes ? 1 : 0);
    return bytes ? bytes : holders_->load(wanted.first(1));
  }

  std::optional<std::string> reload(const store::Hash& hash) override {
    return holders_->load({&hash, 1});
  }

private:
  /// Past this many, some that were fetched ahead will not be asked for.
  static constexpr std::size_t most_ahead = 4 * gather_limit;

  std::optional<std::string> near(const store::Hash& hash) const {
    const Site& site = checkout_->site();
    if (const std::shared_ptr<const std::string> cached = site.cache.find(lending_key(hash))) {
      return *cached;
    }
    return site.store.snapshot().block(hash);
  }

  std::optional<std::string> far(std::span<const store::Hash> hashes) {
    const std::lock_guard lock(mutex_);
    if (!ahead_.contains(hashes.front())) {
      fetch(hashes);
    }
    auto block = ahead_.extract(hashes.front());
    return block ? std::optional(std::move(block.mapped())) : std::nullopt;
  }

  void fetch(std::span<const store::Hash> hashes) {
    if (numbers_.empty()) {
      const std::string root = holders_->load({&series_.version.root.value(), 1}).value_or("");
      for (const store::Hash& segment : store::block_children(root)) {
        numbers_.emplace(segment, numbers_.size());
      }
    }
    Wanted wanted{series_};
    for (const store::Hash& hash : hashes) {
      if (!ahead_.contains(hash) && !near(hash)) {
        wanted.segments.emplace(numbers_.at(hash), hash);
      }
    }
    Blocks found =
        checkout_->caller().wait([site = checkout_->site(), wanted, traffic = checkout_->traffic()](
                                     Self& self) { return borrow(self, site, wanted, traffic); });
    if (ahead_.size() > most_ahead) {
      ahead_.clear();
    }
    for (store::Block& block : found.blocks) {
      ahead_.try_emplace(block.hash, std::move(block.bytes));
    }
  }

  std::shared_ptr<PeerCheckout> checkout_;
  store::Binding series_;
  std::shared_ptr<store::BlockSource> holders_;
  std::mutex mutex_;
  std::unordered_map<store::Hash, std::uint32_t> numbers_;
  std::unordered_map<store::Hash, std::string> ahead_;
};

}  // namespace

std::shared_ptr<store::BlockSource> segment_source(std::shared_ptr<PeerCheckout> checkout,
                                                   store::Binding series,
                                                   std::shared_ptr<store::BlockSource> holders) {
  return std::make_shared<SegmentSource>(std::move(checkout), std::move(series),
                                         std::move(holders));
}

}  // namespace pando::actors
