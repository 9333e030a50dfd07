#include <algorithm>
#include <future>
#include <map>
#include <unordered_set>

#include <fmt/core.h>

#include "index/store/name.hpp"
#include "index/store/pack_writer.hpp"
#include "index/store/store.hpp"
#include "index/structure/list_editor.hpp"

namespace pando::store {
namespace {

/// The tables of one transaction, on their way into the cache. They are taken out again unless the
/// transaction commits, so that a put that found the disk full gives the space back.
class NewTables {
public:
  explicit NewTables(TableCache& cache) : cache_(cache) {}
  NewTables(const NewTables&) = delete;
  NewTables& operator=(const NewTables&) = delete;
  ~NewTables() {
    in_background_.clear();
    for (const Hash& root : unconfirmed_) {
      cache_.remove(root, {});
    }
  }

  /// A huge table is written beside the transaction, and its hint may have to wait for the next.
  void add(const Hash& root, const TableRef& table) {
    if (!unconfirmed_.insert(root).second) {
      return;
    }
    const TableCache::Addition addition{root, table};
    if (table->columns().tags.size_bytes() + table->columns().text.size() < huge_table_bytes) {
      waiting_.push_back(addition);
      return;
    }
    in_background_.push_back(std::async(std::launch::async, [this, addition] {
      cache_.add({&addition, 1});
    }));
  }

  void write_waiting() {
    if (!waiting_.empty()) {
      cache_.add(waiting_);
    }
  }

  void confirm() {
    in_background_.clear();
    unconfirmed_.clear();
  }

private:
  static constexpr std::size_t huge_table_bytes = 8 << 20;

  TableCache& cache_;
  std::unordered_set<Hash> unconfirmed_;
  std::vector<TableCache::Addition> waiting_;
  /// Each waits for its work when it is destroyed.
  std::vector<std::future<void>> in_background_;
};

}  // namespace

struct Transaction::Writing {
  explicit Writing(StoreState& state)
      : store(state),
        transaction(state.environment, lmdb::Access::write),
        records(state.trees, transaction),
        packs(state.trees, transaction),
        new_tables(state.tables) {}

  std::string_view present_block(const Hash& hash) const {
    const std::optional<BlockPlace> place = records.place_of(hash);
    if (!place) {
      throw Damaged("block " + hash.hex() + " is missing");
    }
    const std::optional<std::string_view> unflushed = packs.unflushed(*place);
    return unflushed ? *unflushed : records.block_at(*place);
  }

  void require_blocks(std::string_view name, const Version& version) const {
    if (!lies_with_name(version) || version.root == last_leaf) {
      return;
    }
    std::unordered_set<Hash> seen;
    try {
      walk_blocks(*version.root, [&](const Hash& hash) {
        return seen.insert(hash).second ? std::optional(present_block(hash)) : std::nullopt;
      });
    } catch (const Damaged& fault) {
      throw Damaged("cannot store " + std::string(name) + ": " + fault.what());
    }
  }

  void make_current(std::string_view name, const Version& before, const Version& version,
                    bool brings_table) {
    transaction.put(store.trees.names, name, version.encode());
    if (version.root) {
      bound.push_back(*version.root);
    }
    if (before.root && before.root != version.root) {
      retire_table(name, *before.root, !brings_table && version.root && !is_encrypted(version));
    }
  }

  /// Versions share their blocks but not their tables, so a name keeps only one: that of its
  /// current version, or else the last that it had, from which to make that.
  void retire_table(std::string_view name, const Hash& root, bool wants_donor) {
    if (wants_donor && !store.tables.has_large(root)) {
      return;
    }
    if (const std::optional<Hash> donor = records.donor_of(name); donor && donor != root) {
      replaced.emplace_back(*donor, name);
    }
    if (wants_donor) {
      transaction.put(store.trees.state, donor_key(name), root.view());
    } else {
      transaction.erase(store.trees.state, donor_key(name));
      replaced.emplace_back(root, name);
    }
  }

  /// New entries may not keep documents out, so they take only a small share of what is left.
  std::uint64_t room_for_lists() const {
    return store.quota ? (*store.quota - std::min(*store.quota, records.bytes())) / 4 : UINT64_MAX;
  }

  void enforce_quota() const {
    const std::uint64_t used = records.bytes();
    const std::uint64_t quota = store.quota.value();
    if (written.blocks > 0 && used > quota) {
      throw StoreFailure(fmt::format(
          "the peer in {} would pass its storage quota of {} bytes: remove documents and run "
          "pando gc --keep 1, or raise its --quota",
          store.folder, quota));
    }
    store.tables.limit(quota - std::min(quota, used));
  }

  /// The hint of a large table outlives its file, so only that of a small one is believed.
  void cache_table(const std::string& name, const EncodedDocument& document) {
    if (!document.table) {
      return;
    }
    const std::optional<TableHint> hint = records.table_hint(document.root);
    const bool cached = hint && (hint->size != 0 || store.tables.find(document.root, name, hint));
    if (!cached) {
      new_tables.add(document.root, document.table);
    }
  }

  structure::ListEditor& lists() {
    return list_editor ? *list_editor : list_editor.emplace(store.trees, transaction);
  }

  StoreState& store;
  lmdb::Transaction transaction;
  Records records;
  PackWriter packs;
  Written written;
  /// The last block that was added, if it has no children: a small document is known to be whole.
  std::optional<Hash> last_leaf;

  std::optional<structure::ListEditor> list_editor;
  NewTables new_tables;
  /// The roots that names have left, and those that names have been given.
  std::vector<std::pair<Hash, std::string>> replaced;
  std::vector<Hash> bound;
};

Transaction::Transaction(StoreState& store) : writing_(std::make_unique<Writing>(store)) {}
Transaction::~Transaction() = default;

Version Transaction::current(std::string_view name) const {
  return writing_->records.current(name);
}

std::optional<std::string> Transaction::state(std::string_view key) const {
  return writing_->records.state(key);
}

const Records& Transaction::records() const {
  return writing_->records;
}

void Transaction::add_block(const Block& block) {
  Writing& writing = *writing_;
  if (!writing.packs.add(block.hash, block.bytes)) {
    return;
  }
  if (block_children(block.bytes).empty()) {
    writing.last_leaf = block.hash;
  }
  writing.written += {1, block.bytes.size()};
}

WriteResult Transaction::apply(const Write& write) {
  const Version before = current(write.name);
  const std::optional<Hash> root =
      write.document ? std::optional(write.document->root) : std::nullopt;
  const std::optional<Version> after =
      successor(write.name, before, root, write.fields, write.expected);
  // Even content that is there already may bring back blocks that were damaged.
  if (write.document) {
    writing_->cache_table(write.name, *write.document);
    for (const Block& block : write.document->blocks) {
      add_block(block);
    }
  }
  if (!after) {
    return {before.number, false};
  }
  // What an edit shares with the version that it was made from is here as long as that is current.
  if (!(write.document && write.document->is_edit && write.expected)) {
    writing_->require_blocks(write.name, *after);
  }
  check_stored_name(write.name);
  lists().rebind(write.name, before, *after, write.document ? write.document->digest : nullptr,
                 true);
  writing_->make_current(write.name, before, *after, write.document && write.document->table);
  if (before.number != VersionNumber{}) {
    remember(write.name, before);
  }
  return {after->number, true};
}

void Transaction::require_blocks(std::string_view name, const Version& version) const {
  writing_->require_blocks(name, version);
}

void Transaction::bind(std::string_view name, const Version& version,
                       const structure::DigestRef& digest) {
  if (version.number == VersionNumber{}) {
    throw Damaged("cannot store " + std::string(name) + ": versions count from 1");
  }
  check_stored_name(name);
  const Version before = current(name);
  lists().rebind(name, before, version, digest, false);
  writing_->make_current(name, before, version, false);
}

void Transaction::remember(std::string_view name, const Version& version) {
  if (is_under(name, ledger_prefix) || is_under(name, copy_prefix)) {
    return;  // it changes with each call, and nobody reads its past
  }
  writing_->transaction.put(writing_->store.trees.history, history_key(name, version.number),
                            version.encode());
}

void Transaction::forget(std::string_view name, VersionNumber number) {
  writing_->transaction.erase(writing_->store.trees.history, history_key(name, number));
  if (const Version last = current(name); last.number == number) {
    lists().rebind(name, last, {}, nullptr, true);
    writing_->transaction.erase(writing_->store.trees.names, name);
  }
}

void Transaction::forget_block(const Hash& hash) {
  writing_->transaction.erase(writing_->store.trees.blocks, hash.view());
}

void Transaction::forget_table(const Hash& root) {
  writing_->transaction.erase(writing_->store.trees.tables, root.view());
}

void Transaction::repack(std::uint64_t pack, std::span<const Hash> staying) {
  for (const Hash& hash : staying) {
    const std::string bytes(writing_->present_block(hash));
    forget_block(hash);
    writing_->packs.add(hash, bytes);
  }
  writing_->transaction.erase(writing_->store.trees.packs, number_key(pack));
}

structure::ListEditor& Transaction::lists() {
  return writing_->lists();
}

void Transaction::set_state(std::string_view key, std::optional<std::string_view> value) {
  if (value) {
    writing_->transaction.put(writing_->store.trees.state, key, *value);
  } else {
    writing_->transaction.erase(writing_->store.trees.state, key);
  }
}

Written Transaction::commit() {
  Writing& writing = *writing_;
  TableCache& cache = writing.store.tables;
  writing.packs.flush();
  if (writing.list_editor) {
    writing.list_editor->finish(writing.room_for_lists());
  }
  if (writing.store.quota) {
    writing.enforce_quota();
  }
  writing.new_tables.write_waiting();
  const TableCache::Hints hints = cache.unsaved_hints();
  // In the order of their keys, each page of the tree is visited once.
  for (const auto& [root, hint] : std::map(hints.begin(), hints.end())) {
    writing.transaction.put(writing.store.trees.tables, root.view(), hint.encode());
  }
  writing.transaction.commit();
  writing.new_tables.confirm();
  cache.mark_saved(hints);
  if (!writing.replaced.empty()) {
    std::ranges::sort(writing.bound);
  }
  for (const auto& [root, name] : writing.replaced) {
    if (!std::ranges::binary_search(writing.bound, root)) {
      cache.remove(root, name);
    }
  }
  return writing.written;
}

}  // namespace pando::store
