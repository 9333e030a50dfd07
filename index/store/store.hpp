#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "index/store/failure.hpp"
#include "index/store/version.hpp"
#include "xquery/model/callback.hpp"

namespace pando::store {

struct StoreState;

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
  /// The names of the documents under a normalized prefix, in order.
  std::vector<std::string> names(std::string_view prefix) const;

  bool has_block(const Hash& hash) const;
  std::optional<std::string> block(const Hash& hash) const;
  /// Each distinct block of a document, children before parents. Throws Damaged if one is absent.
  std::vector<Hash> blocks_of(const Hash& root) const;

  /// The node table of some content, under a name: from the cache, or rebuilt from blocks.
  TableRef table(const Hash& root, const std::string& name) const;
  /// How many blocks have been loaded through this snapshot.
  std::uint64_t blocks_read() const;

  /// A value that `Transaction::set_state` kept.
  std::optional<std::string> state(std::string_view key) const;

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
};

/// Changes that take effect together or not at all.
class Transaction {
public:
  ~Transaction();

  /// As Snapshot's, with this transaction's own changes.
  Version current(std::string_view name) const;
  std::optional<std::string> state(std::string_view key) const;

  /// Adds a block unless it is there. One from elsewhere must have passed `verify_block`.
  void add_block(const Block& block);
  /// Adds the blocks and binds the name, by the rule of `successor`.
  WriteResult apply(const Write& write);
  /// For replicas: makes a version current if it is newer than the current one, and says whether it
  /// was. An older one only fills a gap in the history.
  bool install(std::string_view name, const Version& version);
  /// Makes a version current, whatever was. Like `apply` and `install`, it throws Damaged unless
  /// all the version's blocks are present.
  void bind(std::string_view name, const Version& version);

  /// Keeps a small value of the peer's own, such as its identity; nothing erases the key.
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
  enum class Mode : std::uint8_t { existing, create };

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

private:
  std::unique_ptr<StoreState> state_;
};

}  // namespace pando::store
