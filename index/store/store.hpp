#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "index/store/failure.hpp"
#include "index/store/file.hpp"
#include "index/store/version.hpp"
#include "xquery/model/callback.hpp"

namespace pando::structure {
class ListEditor;
}

namespace pando::store {

class Records;
struct StoreState;

/// What to do about a table that is not in the cache.
enum class TableEffort : std::uint8_t {
  /// Give null.
  none,
  /// Make it, and do not cache it.
  once,
  /// It is about to be replaced: make it, and cache it only if it was costly to make.
  passing,
  /// Make it, index it and cache it.
  lasting,
};

/// The database at one moment, whatever is written later. Several threads may share one. It must
/// not outlive its Store, and while it lives the space of newer writes is not reused.
class Snapshot {
public:
  Snapshot(Snapshot&&) noexcept;
  ~Snapshot();

  /// The latest version, which may be a removal; its number is 0 if the name was never used.
  Version current(std::string_view name) const;
  std::optional<Version> version(std::string_view name, VersionNumber number) const;
  /// Every version that is kept, oldest first.
  std::vector<Version> history(std::string_view name) const;
  /// Visits the latest version of each name under a normalized prefix, removals included, in
  /// order, from the first name past `after`, until the visitor returns false.
  void scan(std::string_view prefix, Callback<bool(const Binding&)> visit,
            std::string_view after = {}) const;

  bool has_block(const Hash& hash) const;
  std::optional<std::string> block(const Hash& hash) const;
  /// The blocks that are absent at the edge of what is here of these trees.
  std::vector<Hash> missing_below(std::span<const Hash> roots) const;

  /// The node table of some content, under a name.
  TableRef table(const Hash& root, const std::string& name,
                 TableEffort effort = TableEffort::lasting) const;
  /// Reads a cached table through, rebuilds it if it is damaged, and says whether it was.
  bool mend_table(const Hash& root, const std::string& name) const;
  /// How many blocks have been loaded through this snapshot.
  std::uint64_t blocks_read() const;

  /// A value that `Transaction::set_state` kept.
  std::optional<std::string> state(std::string_view key) const;
  const Records& records() const;

private:
  friend class Store;
  struct Reading;

  explicit Snapshot(StoreState& store);

  std::unique_ptr<Reading> reading_;
};

/// The new blocks of a transaction, and their stored size.
struct Written {
  std::uint64_t blocks = 0;
  std::uint64_t bytes = 0;

  Written& operator+=(const Written& more) {
    blocks += more.blocks;
    bytes += more.bytes;
    return *this;
  }
};

/// Changes that take effect together or not at all.
class Transaction {
public:
  ~Transaction();

  /// As Snapshot's, with this transaction's own changes.
  Version current(std::string_view name) const;
  std::optional<std::string> state(std::string_view key) const;
  const Records& records() const;

  /// Adds a block unless it is there. One from elsewhere must have passed `is_sound`.
  void add_block(const Block& block);
  /// Adds the blocks and binds the name, by the rule of `successor`.
  WriteResult apply(const Write& write);
  /// Throws Damaged, as `apply` does, unless all the blocks that belong with the name are present.
  void require_blocks(std::string_view name, const Version& version) const;
  /// Makes a version current, whatever was, and leaves the history as it is. The index keeps the
  /// entries of the one before until this is confirmed.
  void bind(std::string_view name, const Version& version, const structure::DigestRef& digest = {});
  /// Puts a version into a name's history.
  void remember(std::string_view name, const Version& version);

  /// Erases a version, current or not.
  void forget(std::string_view name, VersionNumber number);
  void forget_block(const Hash& hash);
  void forget_table(const Hash& root);
  /// Erases a pack, and moves the blocks that are to stay to a new one.
  void repack(std::uint64_t pack, std::span<const Hash> staying);

  structure::ListEditor& lists();

  /// Keeps a value of the peer's own, such as its identity. Without a value, it erases the key.
  void set_state(std::string_view key, std::optional<std::string_view> value);

private:
  friend class Store;
  struct Writing;

  explicit Transaction(StoreState& store);
  Written commit();

  std::unique_ptr<Writing> writing_;
};

/// A database in a folder: blocks, names and cached node tables. Any number of threads may use one,
/// and any number of processes the same folder, but one process must not open a folder twice.
class Store {
public:
  /// A scratch store is made if need be, and never synced: it is for simulations.
  enum class Mode : std::uint8_t { existing, create, scratch };

  /// The address space that is set aside at first. It costs nothing until it is used.
  static constexpr std::size_t default_map_bytes = std::size_t{64} << 30;

  /// Throws StoreFailure if there is no database and none may be made, or if its format is newer.
  Store(const std::string& folder, Mode mode, std::size_t map_bytes = default_map_bytes);
  ~Store();

  Snapshot snapshot() const;

  /// Runs `changes` and syncs what it did to disk; if it throws, nothing is changed. It is run
  /// again when the map must grow, which waits for this process's snapshots to end.
  Written transact(Callback<void(Transaction&)> changes);

  struct Commit {
    std::vector<WriteResult> results;
    Written written;
  };
  /// Applies all the writes in one transaction.
  Commit commit(std::span<const Write> writes);

  /// From now on, a transaction that adds blocks fails if the records would pass this size, and
  /// tables are cached only in what the records leave of it. Call it before any other use.
  void set_quota(std::uint64_t bytes);
  std::optional<std::uint64_t> quota() const;
  /// What the records take, without free pages.
  std::uint64_t bytes() const;
  /// A shared lock keeps the blocks that no name reaches yet; collecting them takes the only one.
  /// It waits for the lock, which lasts as long as the file is open.
  File lock_loose_blocks(File::Lock kind) const;
  /// Frees the cached tables of all content but this.
  void keep_tables(Callback<bool(const Hash& root)> is_current);
  /// Shrinks the file of records, if a quarter of it is free, the rest is no larger than
  /// `most_bytes`, and nothing else is using it.
  void shrink(std::uint64_t most_bytes);

private:
  std::unique_ptr<StoreState> state_;
};

}  // namespace pando::store
