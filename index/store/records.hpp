#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "index/store/lmdb.hpp"
#include "index/store/table_cache.hpp"
#include "index/store/version.hpp"

/// The records of a database in LMDB, as snapshots and transactions both read them.
namespace pando::store {

struct Trees {
  /// Hash -> BlockPlace.
  lmdb::Tree blocks;
  /// Pack number -> blocks end to end. LMDB gives a large value whole pages, which would waste a
  /// sixth of the space if each block were a value.
  lmdb::Tree packs;
  /// Name -> current Version.
  lmdb::Tree names;
  /// Name, a zero byte, version number -> an earlier Version.
  lmdb::Tree history;
  /// Root hash -> TableHint.
  lmdb::Tree tables;
  /// The index lists, and a peer's own keys and values.
  lmdb::Tree state;
};

/// All that an open database holds.
struct StoreState {
  StoreState(const std::string& path, std::size_t map_bytes, lmdb::Access first_access,
             lmdb::Sync sync = lmdb::Sync::always);

  lmdb::Environment environment;
  Trees trees{};
  TableCache tables;
  std::string folder;
  /// Whether the file `format` is that of an earlier release.
  std::atomic<bool> has_old_format = false;
  std::optional<std::uint64_t> quota;
};

struct BlockPlace {
  std::uint64_t pack = 0;
  std::uint64_t offset = 0;
  std::uint64_t size = 0;

  std::string encode() const;
  static BlockPlace decode(std::string_view bytes);
};

/// Most significant byte first, so that keys sort as their numbers do.
std::string number_key(std::uint64_t number);
std::uint64_t number_in_key(std::string_view key);
/// In the tree `state`: the root of the earlier version whose table is kept as a Donor.
std::string donor_key(std::string_view name);
std::string history_key(std::string_view name, VersionNumber number);

/// Reads records through a transaction of either kind.
class Records {
public:
  Records(const Trees& trees, const lmdb::Transaction& transaction)
      : trees_(trees), transaction_(transaction) {}

  Version current(std::string_view name) const;
  std::optional<std::string> state(std::string_view key) const;
  /// These two give views that last until the transaction writes or ends.
  std::optional<std::string_view> state_view(std::string_view key) const;
  void scan_state(std::string_view from,
                  Callback<bool(std::string_view key, std::string_view value)> visit) const;
  bool has_names() const;
  std::optional<TableHint> table_hint(const Hash& root) const;
  std::optional<Hash> donor_of(std::string_view name) const;
  std::optional<BlockPlace> place_of(const Hash& block) const;
  std::string_view block_at(const BlockPlace& place) const;
  std::optional<std::string_view> block(const Hash& hash) const;

  /// Visits the earlier versions of all names, in order, and then the current ones.
  void for_each_version(Callback<void(std::string_view name, const Version&)> visit) const;
  void for_each_block(Callback<void(const Hash&, const BlockPlace&)> visit) const;
  void for_each_table_hint(Callback<void(const Hash& root, const TableHint&)> visit) const;
  /// What all records take on disk.
  std::uint64_t bytes() const;

private:
  const Trees& trees_;
  const lmdb::Transaction& transaction_;
};

/// Visits a block and those below it, parents first. `visit` gives the bytes of a block, or nothing
/// to pass over what is below it.
void walk_blocks(const Hash& root, Callback<std::optional<std::string_view>(const Hash&)> visit);

}  // namespace pando::store
