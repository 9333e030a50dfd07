#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "index/store/hash.hpp"
#include "index/store/shared_tables.hpp"
#include "xquery/model/callback.hpp"
#include "xquery/model/node_table.hpp"

namespace pando::store {

class TableImage;

/// What the database remembers of a cached table. It is checked at each use, so it may be stale.
struct TableHint {
  /// Where a small table lies in the shared file. The size is 0 for one with a file of its own.
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
  /// Stands for that file as it was when it was last known to be whole, in this boot.
  std::uint64_t seal = 0;

  bool operator==(const TableHint&) const = default;
  std::string encode() const;
  static std::optional<TableHint> decode(std::optional<std::string_view> bytes);
};

/// Node tables in files, by root hash. Nothing here is synced and nothing here fails: a table that
/// cannot be written or is not whole is simply not found.
///
/// A small table's checksum is tested whenever it is opened. A large one's is tested only if its
/// seal does not match, since unsynced data can be lost only when the machine stops.
class TableCache {
public:
  struct Addition {
    Hash root;
    TableRef table;
  };
  using Hints = std::unordered_map<Hash, TableHint>;

  explicit TableCache(std::string folder);
  ~TableCache();

  /// Null if the table must be rebuilt.
  TableRef find(const Hash& root, const std::string& name, std::optional<TableHint> hint);
  void add(std::span<const Addition> additions);
  /// Frees the space of a large table. Queries that have it open are not disturbed.
  void remove(const Hash& root, const std::string& name);
  bool has_large(const Hash& root) const;
  /// Whether a table is there, but fails its checksum.
  bool is_damaged(const Hash& root, std::optional<TableHint> hint);
  /// Removes the large tables of other content. It also removes all small ones if those that are
  /// wanted, of `small_bytes`, fill less than half of their file; it says whether they stay.
  bool keep_only(Callback<bool(const Hash& root)> is_wanted, std::uint64_t small_bytes);
  /// Keeps no more than this from now on. If it has more, it removes everything.
  void limit(std::uint64_t bytes);

  /// The hints that have come up here and that the database has yet to keep.
  Hints unsaved_hints() const;
  void mark_saved(const Hints& hints);

private:
  class OpenTables;

  std::string path_of(const Hash& root) const { return folder_ + "/" + root.hex(); }
  TableRef find_large(const Hash& root, const std::string& name, std::uint64_t known_seal);
  void add_large(const Hash& root, const TableImage& image);
  void add_small(std::string_view images, std::span<const std::pair<Hash, TableHint>> places);
  void note(const Hash& root, const TableHint& hint);
  bool has_room_for(std::uint64_t bytes);
  std::uint64_t bytes_on_disk() const;

  std::string folder_;
  SharedTables shared_;
  mutable std::mutex mutex_;
  Hints unsaved_;
  std::optional<std::uint64_t> limit_;
  /// With a limit: no less than what the files take.
  std::uint64_t used_ = 0;
  std::unique_ptr<OpenTables> open_;
};

}  // namespace pando::store
