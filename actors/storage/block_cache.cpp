#include "actors/storage/block_cache.hpp"

#include <boost/multi_index/hashed_index.hpp>
#include <boost/multi_index/member.hpp>
#include <boost/multi_index/sequenced_index.hpp>
#include <boost/multi_index_container.hpp>

namespace pando::actors {
namespace {

namespace multi = boost::multi_index;

struct Entry {
  store::Hash hash;
  std::shared_ptr<const std::string> bytes;

  std::size_t cost() const { return 4 * sizeof(Entry) + bytes->size(); }
};

using ByHash =
    multi::hashed_unique<multi::member<Entry, store::Hash, &Entry::hash>, std::hash<store::Hash>>;

}  // namespace

struct BlockCache::Entries {
  /// The most recently used first.
  multi::multi_index_container<Entry, multi::indexed_by<multi::sequenced<>, ByHash>> list;
};

BlockCache::BlockCache(std::size_t capacity_bytes)
    : capacity_(capacity_bytes), entries_(std::make_unique<Entries>()) {}

BlockCache::~BlockCache() = default;

std::shared_ptr<const std::string> BlockCache::find(const store::Hash& hash) {
  const std::lock_guard lock(mutex_);
  auto& list = entries_->list;
  const auto found = list.get<1>().find(hash);
  if (found == list.get<1>().end()) {
    return nullptr;
  }
  list.relocate(list.begin(), list.project<0>(found));
  return found->bytes;
}

void BlockCache::add(const store::Hash& hash, std::shared_ptr<const std::string> bytes) {
  const std::lock_guard lock(mutex_);
  auto& list = entries_->list;
  if (const auto [entry, added] = list.push_front({hash, std::move(bytes)}); added) {
    bytes_ += entry->cost();
  }
  while (bytes_ > capacity_) {
    bytes_ -= list.back().cost();
    list.pop_back();
  }
}

void BlockCache::clear() {
  const std::lock_guard lock(mutex_);
  entries_->list.clear();
  bytes_ = 0;
}

}  // namespace pando::actors
