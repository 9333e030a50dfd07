#pragma once

#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "index/store/file.hpp"
#include "xquery/model/callback.hpp"

struct MDB_env;
struct MDB_txn;

/// LMDB with destructors and exceptions. Failures are StoreFailure.
namespace pando::store::lmdb {

/// One of an environment's named B-trees.
enum class Tree : unsigned {};

enum class Access : std::uint8_t { read, write };

enum class Sync : std::uint8_t { always, never };

/// The transaction cannot go on, but a new one can after `Environment::grow`.
struct MapFull : std::exception {};

class Environment {
public:
  Environment(std::string folder, std::size_t map_bytes, Sync sync);
  Environment(const Environment&) = delete;
  Environment& operator=(const Environment&) = delete;
  ~Environment();

  /// Doubles the map. LMDB moves it to do so, so this waits until no transaction is open.
  void grow();
  /// Grows a map that is half full, if that needs no wait; so `grow` is seldom needed.
  void grow_ahead();
  /// Gives the free pages back to the file system, by copying the rest to a new file. It does
  /// nothing if a transaction is open, if another process uses the folder, or if the disk is full.
  void compact();
  std::uint64_t file_bytes() const;

private:
  friend class Transaction;

  int open(std::size_t map_bytes, unsigned flags);
  void double_map();
  bool is_sole_user();
  void reopen();
  void check(int status, const char* action) const;
  MDB_txn* begin(Access access);
  void note_end();

  std::string folder_;
  Sync sync_;
  /// Every process has a shared lock on the folder, but one that compacts, which has the only one.
  File folder_lock_;
  /// LMDB's own. To close it would drop the locks that LMDB holds on it.
  File lock_file_;
  std::vector<std::string> tree_names_;
  MDB_env* environment_ = nullptr;
  std::mutex mutex_;
  std::condition_variable idle_;
  std::size_t open_transactions_ = 0;
  /// A failed move leaves LMDB with no map at all.
  bool unmapped_ = false;
};

/// Aborts unless it is committed. The views that it gives last until it writes or ends. One that
/// reads may be shared by threads; one that writes belongs to the thread that began it.
class Transaction {
public:
  Transaction(Environment& environment, Access access);
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();

  /// Makes the tree if this transaction writes. Others may use it after `commit`.
  Tree open(const char* name);

  std::optional<std::string_view> get(Tree tree, std::string_view key) const;
  std::optional<std::string_view> last_key(Tree tree) const;
  std::uint64_t bytes_of(Tree tree) const;
  /// Visits the records from the first key that is not less than `from`, until told to stop.
  void scan(Tree tree, std::string_view from,
            Callback<bool(std::string_view key, std::string_view value)> visit) const;

  void put(Tree tree, std::string_view key, std::string_view value);
  /// Does nothing, and returns false, if the key is there.
  bool insert(Tree tree, std::string_view key, std::string_view value);
  void erase(Tree tree, std::string_view key);

  /// Returns once the changes are on disk.
  void commit();

private:
  class Cursor;

  bool found(int status) const;

  Environment& environment_;
  Access access_;
  MDB_txn* transaction_;
  mutable std::mutex mutex_;
};

}  // namespace pando::store::lmdb
