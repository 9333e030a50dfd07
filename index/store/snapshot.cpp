#include <atomic>
#include <unordered_set>

#include "index/store/donor.hpp"
#include "index/store/name.hpp"
#include "index/store/records.hpp"
#include "index/store/store.hpp"
#include "index/store/stored_tree.hpp"

namespace pando::store {

struct Snapshot::Reading final : BlockSource {
  explicit Reading(StoreState& state)
      : store(state),
        transaction(state.environment, lmdb::Access::read),
        records(state.trees, transaction) {}

  std::optional<std::string> load(std::span<const Hash> wanted) override {
    ++blocks_read;
    return std::optional<std::string>(records.block(wanted.front()));
  }

  StoredTree tree(const Hash& root, const std::string& name) {
    return {root, {std::shared_ptr<void>(), this}, nullptr, name};
  }

  /// Nothing unless the table of that earlier version, and its upper blocks, are still here.
  std::optional<Donor> donor(const Hash& root, const std::string& name) {
    const auto has_children = [this](const Hash& hash) {
      return !block_children(records.block(hash).value_or("")).empty();
    };
    try {
      const TableRef table = store.tables.find(root, name, records.table_hint(root));
      return table ? std::optional(Donor(table, tree(root, name), has_children)) : std::nullopt;
    } catch (const Damaged&) {
      return std::nullopt;
    }
  }

  /// A damaged block is left for the decoder, which names its document.
  bool is_tiny(const Hash& root) const {
    try {
      const std::optional<std::string_view> bytes = records.block(root);
      return bytes && is_tiny_leaf(*bytes);
    } catch (const Damaged&) {
      return false;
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

bool Snapshot::has_block(const Hash& hash) const {
  return reading_->transaction.get(reading_->store.trees.blocks, hash.view()).has_value();
}

std::optional<std::string> Snapshot::block(const Hash& hash) const {
  return reading_->load({&hash, 1});
}

std::vector<Hash> Snapshot::missing_below(std::span<const Hash> roots) const {
  std::unordered_set<Hash> seen;
  std::vector<Hash> missing;
  for (const Hash& root : roots) {
    walk_blocks(root, [&](const Hash& hash) -> std::optional<std::string_view> {
      if (!seen.insert(hash).second) {
        return std::nullopt;
      }
      const std::optional<std::string_view> bytes = records().block(hash);
      if (!bytes) {
        missing.push_back(hash);
      }
      return bytes;
    });
  }
  return missing;
}

TableRef Snapshot::table(const Hash& root, const std::string& name, TableEffort effort) const {
  TableCache& cache = reading_->store.tables;
  const std::optional<TableHint> hint = records().table_hint(root);
  if (!hint && reading_->is_tiny(root)) {
    return decode_document(reading_->tree(root, name));
  }
  if (TableRef cached = cache.find(root, name, hint); cached || effort == TableEffort::none) {
    return cached;
  }

  const std::optional<Hash> earlier = records().donor_of(name);
  const std::optional<Donor> donor = earlier ? reading_->donor(*earlier, name) : std::nullopt;
  const std::uint64_t blocks_before = blocks_read();
  TableRef made = decode_document(reading_->tree(root, name), donor ? &*donor : nullptr);
  constexpr std::uint64_t few_blocks = 48;
  if (effort == TableEffort::once ||
      (effort == TableEffort::passing && donor && blocks_read() - blocks_before <= few_blocks)) {
    return made;
  }
  if (earlier) {
    cache.remove(*earlier, name);
  }
  const TableCache::Addition addition{root, made};
  cache.add({&addition, 1});
  // The cached one has indexes.
  TableRef cached = cache.find(root, name, std::nullopt);
  return cached ? cached : made;
}

bool Snapshot::mend_table(const Hash& root, const std::string& name) const {
  TableCache& cache = reading_->store.tables;
  if (!cache.is_damaged(root, records().table_hint(root))) {
    return false;
  }
  cache.remove(root, name);
  table(root, name);
  return true;
}

const Records& Snapshot::records() const {
  return reading_->records;
}

std::uint64_t Snapshot::blocks_read() const {
  return reading_->blocks_read;
}

std::optional<std::string> Snapshot::state(std::string_view key) const {
  return reading_->records.state(key);
}

}  // namespace pando::store
