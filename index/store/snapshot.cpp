#include <atomic>

#include "index/store/name.hpp"
#include "index/store/records.hpp"
#include "index/store/store.hpp"

namespace pando::store {

struct Snapshot::Reading {
  explicit Reading(StoreState& state)
      : store(state),
        transaction(state.environment, lmdb::Access::read),
        records(state.trees, transaction) {}

  std::optional<std::string_view> block(const Hash& hash) const {
    const std::optional<BlockPlace> place = records.place_of(hash);
    return place ? std::optional(records.block_at(*place)) : std::nullopt;
  }

  /// A damaged block is left for the decoder, which names its document.
  std::optional<std::string_view> block_if_tiny(const Hash& root) const {
    try {
      const std::optional<std::string_view> bytes = block(root);
      return bytes && is_tiny_leaf(*bytes) ? bytes : std::nullopt;
    } catch (const Damaged&) {
      return std::nullopt;
    }
  }

  StoreState& store;
  lmdb::Transaction transaction;
  Records records;
  std::atomic<std::uint64_t> blocks_read{0};
};

Snapshot::Snapshot(StoreState& store) : reading_(std::make_unique<Reading>(store)) {}
Snapshot::Snapshot(Snapshot&&) noexcept = default;
Snapshot::~Snapshot() = default;

Version Snapshot::current(std::string_view name) const {
  return reading_->records.current(name);
}

std::optional<Version> Snapshot::version(std::string_view name, VersionNumber number) const {
  if (Version latest = current(name); latest.number == number && number != VersionNumber{}) {
    return latest;
  }
  const auto record =
      reading_->transaction.get(reading_->store.trees.history, history_key(name, number));
  return record ? std::optional(Version::decode(*record)) : std::nullopt;
}

std::vector<Version> Snapshot::history(std::string_view name) const {
  std::vector<Version> versions;
  Version latest = current(name);
  if (latest.number == VersionNumber{}) {
    return versions;
  }
  const std::string end = history_key(name, latest.number);
  reading_->transaction.scan(reading_->store.trees.history, history_key(name, {}),
                             [&](std::string_view key, std::string_view record) {
                               if (key < end) {
                                 versions.push_back(Version::decode(record));
                               }
                               return key < end;
                             });
  versions.push_back(std::move(latest));
  return versions;
}

void Snapshot::scan(std::string_view prefix, Callback<bool(const Binding&)> visit,
                    std::string_view after) const {
  // `/a-b` sorts between `/a` and `/a/b`, so the prefix itself is looked up apart.
  Binding binding{std::string(prefix), current(prefix)};
  if (binding.version.number != VersionNumber{} && prefix > after && !visit(binding)) {
    return;
  }
  const std::string folder = std::string(prefix) + '/';
  const std::string_view from = std::max<std::string_view>(folder, after).substr(0, name_limit + 1);
  reading_->transaction.scan(reading_->store.trees.names, from,
                             [&](std::string_view name, std::string_view record) {
                               if (!name.starts_with(folder)) {
                                 return false;
                               }
                               binding.name = name;
                               binding.version = Version::decode(record);
                               return name == after || visit(binding);
                             });
}

std::vector<std::string> Snapshot::names(std::string_view prefix) const {
  std::vector<std::string> names;
  scan(prefix, [&names](const Binding& binding) {
    if (binding.version.root) {
      names.push_back(binding.name);
    }
    return true;
  });
  return names;
}

bool Snapshot::has_block(const Hash& hash) const {
  return reading_->transaction.get(reading_->store.trees.blocks, hash.view()).has_value();
}

std::optional<std::string> Snapshot::block(const Hash& hash) const {
  ++reading_->blocks_read;
  return std::optional<std::string>(reading_->block(hash));
}

std::vector<Hash> Snapshot::blocks_of(const Hash& root) const {
  return reachable_blocks(root, [this](const Hash& hash) { return reading_->block(hash); });
}

TableRef Snapshot::table(const Hash& root, const std::string& name) const {
  TableCache& cache = reading_->store.tables;
  const std::optional<TableHint> hint = reading_->records.table_hint(root);
  if (const auto tiny = hint ? std::nullopt : reading_->block_if_tiny(root)) {
    ++reading_->blocks_read;
    return decode_document(
        root, [&tiny](const Hash&) { return std::optional<std::string>(tiny); }, name);
  }
  if (TableRef cached = cache.find(root, name, hint)) {
    return cached;
  }
  const auto load = [this](const Hash& hash) { return block(hash); };
  const TableCache::Addition rebuilt{root, decode_document(root, load, name)};
  cache.add({&rebuilt, 1});
  // The cached one has indexes.
  TableRef cached = cache.find(root, name, std::nullopt);
  return cached ? cached : rebuilt.table;
}

std::uint64_t Snapshot::blocks_read() const {
  return reading_->blocks_read;
}

std::optional<std::string> Snapshot::state(std::string_view key) const {
  return reading_->records.state(key);
}

}  // namespace pando::store
