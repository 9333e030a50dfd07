#include <algorithm>
#include <future>
#include <map>
#include <unordered_set>

#include "index/store/name.hpp"
#include "index/store/records.hpp"
#include "index/store/store.hpp"

namespace pando::store {
namespace {

/// Large enough that the rest of its last page is under a hundredth of it.
constexpr std::size_t pack_bytes = 256 << 10;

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
        pack_number(number_in_key(transaction.last_key(state.trees.packs).value_or("")) + 1),
        new_tables(state.tables) {}

  std::optional<std::string_view> block(const Hash& hash) const {
    const std::optional<BlockPlace> place = records.place_of(hash);
    if (!place) {
      return std::nullopt;
    }
    return place->pack == pack_number ? std::string_view(pack).substr(place->offset, place->size)
                                      : records.block_at(*place);
  }

  void require_blocks(std::string_view name, const Version& version) const {
    if (!version.root || version.root == last_leaf) {
      return;
    }
    try {
      reachable_blocks(*version.root, [this](const Hash& hash) { return block(hash); });
    } catch (const Damaged& fault) {
      throw Damaged("cannot store " + std::string(name) + ": " + fault.what());
    }
  }

  void close_pack() {
    if (!pack.empty()) {
      transaction.put(store.trees.packs, number_key(pack_number++), pack);
      pack.clear();
    }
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

  StoreState& store;
  lmdb::Transaction transaction;
  Records records;
  /// The pack that is being filled.
  std::uint64_t pack_number;
  std::string pack;
  Written written;
  /// The last block that was added, if it has no children: a small document is known to be whole.
  std::optional<Hash> last_leaf;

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

void Transaction::add_block(const Block& block) {
  Writing& writing = *writing_;
  const BlockPlace place{writing.pack_number, writing.pack.size(), block.bytes.size()};
  if (!writing.transaction.insert(writing.store.trees.blocks, block.hash.view(), place.encode())) {
    return;
  }
  writing.pack.append(block.bytes);
  if (block_children(block.bytes).empty()) {
    writing.last_leaf = block.hash;
  }
  ++writing.written.blocks;
  writing.written.bytes += block.bytes.size();
  if (writing.pack.size() >= pack_bytes) {
    writing.close_pack();
  }
}

WriteResult Transaction::apply(const Write& write) {
  const Version before = current(write.name);
  const std::optional<Hash> root =
      write.document ? std::optional(write.document->root) : std::nullopt;
  const std::optional<Version> after = successor(write.name, before, root, write.expected);
  if (!after) {
    return {before.number, false};
  }
  if (write.document) {
    writing_->cache_table(write.name, *write.document);
    for (const Block& block : write.document->blocks) {
      add_block(block);
    }
  }
  bind(write.name, *after);
  return {after->number, true};
}

bool Transaction::install(std::string_view name, const Version& version) {
  const Version before = current(name);
  if (version.newer_than(before)) {
    bind(name, version);
    return true;
  }
  if (version.number < before.number && version.number != VersionNumber{}) {
    writing_->require_blocks(name, version);
    writing_->transaction.insert(writing_->store.trees.history, history_key(name, version.number),
                                 version.encode());
  }
  return false;
}

void Transaction::bind(std::string_view name, const Version& version) {
  check_name(name);
  if (version.number == VersionNumber{}) {
    throw Damaged("cannot store " + std::string(name) + ": versions count from 1");
  }
  Writing& writing = *writing_;
  writing.require_blocks(name, version);
  const Version before = current(name);
  if (before.number != VersionNumber{} && before.number < version.number) {
    writing.transaction.put(writing.store.trees.history, history_key(name, before.number),
                            before.encode());
  }
  writing.transaction.put(writing.store.trees.names, name, version.encode());
  if (before.root) {
    writing.replaced.emplace_back(*before.root, name);
  }
  if (version.root) {
    writing.bound.push_back(*version.root);
  }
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
  writing.close_pack();
  writing.new_tables.write_waiting();
  const TableCache::Hints hints = cache.unsaved_hints();
  // In the order of their keys, each page of the tree is visited once.
  for (const auto& [root, hint] : std::map(hints.begin(), hints.end())) {
    writing.transaction.put(writing.store.trees.tables, root.view(), hint.encode());
  }
  writing.transaction.commit();
  writing.new_tables.confirm();
  cache.mark_saved(hints);
  // Versions share their blocks but not their tables, so only the current one keeps its table.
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
