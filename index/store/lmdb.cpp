#include "index/store/lmdb.hpp"

#include <cerrno>
#include <chrono>
#include <utility>

#include <fcntl.h>
#include <fmt/core.h>
#include <lmdb.h>
#include <unistd.h>

#include "index/store/failure.hpp"

namespace pando::store::lmdb {
namespace {

constexpr unsigned most_trees = 64;
constexpr unsigned most_readers = 4096;
constexpr std::size_t longest_key = 511;
constexpr std::size_t smallest_map = std::size_t{1} << 20;
constexpr std::chrono::seconds longest_wait_to_grow{30};

MDB_val value_of(std::string_view bytes) {
  return {bytes.size(), const_cast<char*>(bytes.data())};
}

std::string_view view_of(const MDB_val& value) {
  return {static_cast<const char*>(value.mv_data), value.mv_size};
}

/// A look-up takes less time than going to sleep for the lock would.
std::unique_lock<std::mutex> lock_for_a_moment(std::mutex& mutex) {
  for (int tries = 0; tries < 500; ++tries) {
    if (mutex.try_lock()) {
      return {mutex, std::adopt_lock};
    }
  }
  return std::unique_lock(mutex);
}

}  // namespace

Environment::Environment(std::string folder, std::size_t map_bytes, Sync sync)
    : folder_(std::move(folder)), sync_(sync), folder_lock_(folder_, O_RDONLY | O_DIRECTORY) {
  check(folder_lock_.lock(File::Lock::shared) ? MDB_SUCCESS : errno, "lock");
  int status = open(map_bytes, 0);
  // Under a limit on address space, leave most of what there is to the rest of the program.
  while (status == ENOMEM && map_bytes > smallest_map) {
    map_bytes /= 16;
    status = open(map_bytes, 0);
  }
  if (status == EROFS) {
    status = open(map_bytes, MDB_RDONLY);
  }
  check(status, "open");
  // A killed reader would keep old pages from ever being used again.
  mdb_reader_check(environment_, nullptr);
}

Environment::~Environment() {
  mdb_env_close(environment_);
}

int Environment::open(std::size_t map_bytes, unsigned flags) {
  check(mdb_env_create(&environment_), "open");
  mdb_env_set_maxdbs(environment_, most_trees);
  mdb_env_set_maxreaders(environment_, most_readers);
  mdb_env_set_mapsize(environment_, map_bytes);
  flags |= sync_ == Sync::never ? MDB_NOSYNC : 0;
  const int status = mdb_env_open(environment_, folder_.c_str(), flags | MDB_NOTLS, 0666);
  if (status != MDB_SUCCESS) {
    mdb_env_close(std::exchange(environment_, nullptr));
  }
  return status;
}

void Environment::check(int status, const char* action) const {
  if (status == MDB_MAP_FULL) {
    throw MapFull();
  }
  if (status != MDB_SUCCESS) {
    // LMDB reports a write that was cut short as EIO.
    throw StoreFailure(fmt::format("cannot {} the database in {}: {}{}", action, folder_,
                                   mdb_strerror(status),
                                   status == EIO ? "; is the disk full?" : ""));
  }
}

void Environment::grow() {
  std::unique_lock lock(mutex_);
  if (!idle_.wait_for(lock, longest_wait_to_grow, [this] { return open_transactions_ == 0; })) {
    throw StoreFailure("the database in " + folder_ + " cannot grow while queries are running");
  }
  double_map();
}

void Environment::grow_ahead() {
  const std::lock_guard lock(mutex_);
  if (open_transactions_ != 0 || unmapped_) {
    return;
  }
  MDB_envinfo info;
  MDB_stat pages;
  mdb_env_info(environment_, &info);
  mdb_env_stat(environment_, &pages);
  if (info.me_last_pgno * pages.ms_psize > info.me_mapsize / 2) {
    double_map();
  }
}

void Environment::double_map() {
  check(unmapped_ ? ENOMEM : MDB_SUCCESS, "grow");
  MDB_envinfo info;
  mdb_env_info(environment_, &info);
  const int status = mdb_env_set_mapsize(environment_, 2 * info.me_mapsize);
  unmapped_ = status != MDB_SUCCESS;
  check(status, "grow");
}

std::uint64_t Environment::file_bytes() const {
  const std::optional<struct stat> status = File(folder_lock_, "data.mdb", O_RDONLY).status();
  return status ? status->st_size : 0;
}

void Environment::compact() {
  const std::lock_guard lock(mutex_);
  if (open_transactions_ != 0 || unmapped_) {
    return;
  }
  const std::string path = folder_ + "/data.mdb";
  const std::string draft = path + ".compact";
  bool replaced = false;
  if (is_sole_user()) {
    const File copy(draft, O_WRONLY | O_CREAT | O_TRUNC);
    const std::optional<struct stat> original = File(path, O_RDONLY).status();
    replaced = copy && original && fchmod(copy.descriptor(), original->st_mode) == 0 &&
               fchown(copy.descriptor(), original->st_uid, original->st_gid) == 0 &&
               mdb_env_copyfd2(environment_, copy.descriptor(), MDB_CP_COMPACT) == MDB_SUCCESS &&
               copy.sync() && rename(draft.c_str(), path.c_str()) == 0;
    unlink(draft.c_str());
  }
  if (replaced) {
    reopen();
  }
  check(folder_lock_.lock(File::Lock::shared) ? MDB_SUCCESS : errno, "lock");
}

bool Environment::is_sole_user() {
  if (!lock_file_) {
    lock_file_ = File(folder_lock_, "lock.mdb", O_RDWR);
  }
  // LMDB's own tools know nothing of the lock on the folder.
  const auto no_other = [this] {
    struct flock other = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_len = 1};
    return fcntl(lock_file_.descriptor(), F_GETLK, &other) == 0 && other.l_type == F_UNLCK;
  };
  return no_other() && folder_lock_.lock(File::Lock::exclusive_if_free) && no_other();
}

void Environment::reopen() {
  MDB_envinfo info;
  mdb_env_info(environment_, &info);
  unmapped_ = true;
  mdb_env_close(std::exchange(environment_, nullptr));
  // Nothing may be written to the new file before its name is on disk.
  check(folder_lock_.sync() ? open(info.me_mapsize, 0) : errno, "open");
  // Opened in the same order, the trees get the numbers that they had.
  MDB_txn* transaction = nullptr;
  check(mdb_txn_begin(environment_, nullptr, MDB_RDONLY, &transaction), "open");
  for (const std::string& name : tree_names_) {
    MDB_dbi tree = 0;
    check(mdb_dbi_open(transaction, name.c_str(), 0, &tree), "open");
  }
  check(mdb_txn_commit(transaction), "open");
  unmapped_ = false;
}

MDB_txn* Environment::begin(Access access) {
  while (true) {
    {
      const std::lock_guard lock(mutex_);
      check(unmapped_ ? ENOMEM : MDB_SUCCESS, "map");
      ++open_transactions_;
    }
    MDB_txn* transaction = nullptr;
    const unsigned flags = access == Access::read ? MDB_RDONLY : 0;
    const int status = mdb_txn_begin(environment_, nullptr, flags, &transaction);
    if (status == MDB_SUCCESS) {
      return transaction;
    }
    note_end();
    if (status != MDB_MAP_RESIZED) {
      check(status, access == Access::read ? "read" : "write to");
    }
    grow();  // another process has written past the end of this one's map
  }
}

void Environment::note_end() {
  const std::lock_guard lock(mutex_);
  if (--open_transactions_ == 0) {
    idle_.notify_all();
  }
}

class Transaction::Cursor {
public:
  Cursor(const Transaction& owner, Tree tree) : owner_(owner) {
    const std::lock_guard lock(owner_.mutex_);
    owner_.environment_.check(
        mdb_cursor_open(owner_.transaction_, static_cast<MDB_dbi>(tree), &cursor_), "read");
  }
  Cursor(const Cursor&) = delete;
  Cursor& operator=(const Cursor&) = delete;
  ~Cursor() { mdb_cursor_close(cursor_); }

  bool move(MDB_cursor_op where) {
    const std::lock_guard lock(owner_.mutex_);
    return owner_.found(mdb_cursor_get(cursor_, &key, &value, where));
  }

  MDB_val key{};
  MDB_val value{};

private:
  const Transaction& owner_;
  MDB_cursor* cursor_ = nullptr;
};

Transaction::Transaction(Environment& environment, Access access)
    : environment_(environment), access_(access), transaction_(environment.begin(access)) {}

Transaction::~Transaction() {
  if (transaction_ != nullptr) {
    mdb_txn_abort(transaction_);
  }
  environment_.note_end();
}

bool Transaction::found(int status) const {
  if (status != MDB_NOTFOUND) {
    environment_.check(status, "read");
  }
  return status == MDB_SUCCESS;
}

Tree Transaction::open(const char* name) {
  MDB_dbi tree = 0;
  const unsigned flags = access_ == Access::write ? MDB_CREATE : 0;
  environment_.check(mdb_dbi_open(transaction_, name, flags, &tree), "open");
  environment_.tree_names_.emplace_back(name);
  return Tree{tree};
}

std::optional<std::string_view> Transaction::get(Tree tree, std::string_view key) const {
  if (key.empty() || key.size() > longest_key) {
    return std::nullopt;
  }
  MDB_val sought = value_of(key);
  MDB_val value;
  const std::unique_lock lock = lock_for_a_moment(mutex_);
  if (!found(mdb_get(transaction_, static_cast<MDB_dbi>(tree), &sought, &value))) {
    return std::nullopt;
  }
  return view_of(value);
}

std::optional<std::string_view> Transaction::last_key(Tree tree) const {
  Cursor cursor(*this, tree);
  return cursor.move(MDB_LAST) ? std::optional(view_of(cursor.key)) : std::nullopt;
}

std::uint64_t Transaction::bytes_of(Tree tree) const {
  MDB_stat pages;
  const std::lock_guard lock(mutex_);
  environment_.check(mdb_stat(transaction_, static_cast<MDB_dbi>(tree), &pages), "read");
  return (pages.ms_branch_pages + pages.ms_leaf_pages + pages.ms_overflow_pages) * pages.ms_psize;
}

void Transaction::scan(Tree tree, std::string_view from,
                       Callback<bool(std::string_view key, std::string_view value)> visit) const {
  Cursor cursor(*this, tree);
  cursor.key = value_of(from);
  bool more = cursor.move(from.empty() ? MDB_FIRST : MDB_SET_RANGE);
  while (more && visit(view_of(cursor.key), view_of(cursor.value))) {
    more = cursor.move(MDB_NEXT);
  }
}

void Transaction::put(Tree tree, std::string_view key, std::string_view value) {
  MDB_val stored_key = value_of(key);
  MDB_val stored = value_of(value);
  environment_.check(mdb_put(transaction_, static_cast<MDB_dbi>(tree), &stored_key, &stored, 0),
                     "write to");
}

bool Transaction::insert(Tree tree, std::string_view key, std::string_view value) {
  MDB_val stored_key = value_of(key);
  MDB_val stored = value_of(value);
  const int status =
      mdb_put(transaction_, static_cast<MDB_dbi>(tree), &stored_key, &stored, MDB_NOOVERWRITE);
  if (status != MDB_KEYEXIST) {
    environment_.check(status, "write to");
  }
  return status == MDB_SUCCESS;
}

void Transaction::erase(Tree tree, std::string_view key) {
  MDB_val stored_key = value_of(key);
  const int status = mdb_del(transaction_, static_cast<MDB_dbi>(tree), &stored_key, nullptr);
  if (status != MDB_NOTFOUND) {
    environment_.check(status, "write to");
  }
}

void Transaction::commit() {
  environment_.check(mdb_txn_commit(std::exchange(transaction_, nullptr)), "write to");
}

}  // namespace pando::store::lmdb
