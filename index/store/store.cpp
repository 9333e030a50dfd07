#include "index/store/store.hpp"

#include <cerrno>
#include <charconv>
#include <filesystem>

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include "index/store/file.hpp"
#include "index/store/records.hpp"
#include "xquery/model/column.hpp"

namespace pando::store {
namespace {

namespace fs = std::filesystem;

constexpr unsigned current_format = 5;
/// The file `format` holds these words and the number. It is written last, so a folder that has it
/// has a whole database.
constexpr std::string_view format_words = "Pando database format ";

[[noreturn]] void fail(std::string_view action, const std::string& folder) {
  throw StoreFailure(
      fmt::format("cannot {} the database in {}: {}", action, folder, system_error_text()));
}

std::optional<unsigned> read_format(const std::string& folder) {
  const File file(folder + "/format", O_RDONLY);
  if (!file && errno == ENOENT) {
    return std::nullopt;
  }
  if (!file) {
    fail("open", folder);
  }
  std::array<char, 64> buffer{};
  const ssize_t size = std::max<ssize_t>(0, read(file.descriptor(), buffer.data(), buffer.size()));
  const std::string_view text(buffer.data(), size);
  unsigned format = 0;
  if (text.starts_with(format_words)) {
    std::from_chars(text.data() + format_words.size(), text.data() + text.size(), format);
  }
  if (format == 0) {
    throw StoreFailure(fmt::format("{}/format is not that of a Pando database", folder));
  }
  return format;
}

void sync_folder(const fs::path& path, const std::string& folder) {
  if (!File(path, O_RDONLY | O_DIRECTORY).sync()) {
    fail("create", folder);
  }
}

void make_folders(const std::string& folder) {
  fs::path path;
  for (const fs::path& segment : fs::absolute(folder)) {
    path /= segment;
    if (mkdir(path.c_str(), 0777) == 0) {
      sync_folder(path.parent_path(), folder);
    } else if (errno != EEXIST) {
      fail("create", folder);
    }
  }
}

void write_format(const std::string& folder) {
  const std::string draft = fmt::format("{}/format.{}", folder, getpid());
  const File file(draft, O_WRONLY | O_CREAT | O_TRUNC);
  if (!file || !file.write(fmt::format("{}{}\n", format_words, current_format)) || !file.sync() ||
      rename(draft.c_str(), (folder + "/format").c_str()) != 0) {
    fail("create", folder);
  }
  sync_folder(folder, folder);
}

std::unique_ptr<StoreState> create(const std::string& folder, std::size_t map_bytes) {
  make_folders(folder);
  auto state = std::make_unique<StoreState>(folder, map_bytes, lmdb::Access::write);
  write_format(folder);
  return state;
}

std::unique_ptr<StoreState> open(const std::string& folder, Store::Mode mode,
                                 std::size_t map_bytes) {
  if (mode == Store::Mode::scratch) {
    fs::create_directories(folder);
    return std::make_unique<StoreState>(folder, map_bytes, lmdb::Access::write, lmdb::Sync::never);
  }
  const std::optional<unsigned> format = read_format(folder);
  if (!format && mode == Store::Mode::create) {
    return create(folder, map_bytes);
  }
  if (!format) {
    throw StoreFailure(fmt::format("there is no database in {}", folder));
  }
  if (*format > current_format) {
    throw StoreFailure(
        fmt::format("the database in {} has format {}, and this Pando reads only up to format {}: "
                    "use a newer Pando",
                    folder, *format, current_format));
  }
  // LMDB would make an empty one.
  if (access((folder + "/data.mdb").c_str(), F_OK) != 0) {
    throw Damaged(fmt::format("the database in {} has lost its file data.mdb", folder));
  }
  auto state = std::make_unique<StoreState>(folder, map_bytes, lmdb::Access::read);
  state->has_old_format = *format < current_format;
  return state;
}

}  // namespace

Store::Store(const std::string& folder, Mode mode, std::size_t map_bytes)
    : state_(open(folder, mode, map_bytes)) {
  GrowableMemory::spill_to(folder);
}

Store::~Store() {
  try {
    if (!state_->tables.unsaved_hints().empty()) {
      transact([](Transaction&) {});
    }
  } catch (const std::exception&) {
    // Without their hints, some tables will be checked or rebuilt once more.
  }
}

Snapshot Store::snapshot() const {
  return Snapshot(*state_);
}

Written Store::transact(Callback<void(Transaction&)> changes) {
  state_->environment.grow_ahead();
  while (true) {
    try {
      Transaction transaction(*state_);
      // Each format only adds to the last, so nothing but the stamp changes.
      if (state_->has_old_format) {
        write_format(state_->folder);
        state_->has_old_format = false;
      }
      changes(transaction);
      return transaction.commit();
    } catch (const lmdb::MapFull&) {
      state_->environment.grow();
    }
  }
}

Store::Commit Store::commit(std::span<const Write> writes) {
  Commit commit;
  commit.written = transact([&](Transaction& transaction) {
    commit.results.clear();
    for (const Write& write : writes) {
      commit.results.push_back(transaction.apply(write));
    }
  });
  return commit;
}

void Store::set_quota(std::uint64_t bytes) {
  state_->quota = bytes;
  state_->tables.limit(bytes - std::min(bytes, this->bytes()));
}

std::optional<std::uint64_t> Store::quota() const {
  return state_->quota;
}

std::uint64_t Store::bytes() const {
  return snapshot().records().bytes();
}

File Store::lock_loose_blocks(File::Lock kind) const {
  File file(state_->folder + "/loose.lock", O_RDWR | O_CREAT);
  if (!file || !file.lock(kind)) {
    fail("lock", state_->folder);
  }
  return file;
}

void Store::keep_tables(Callback<bool(const Hash&)> is_current) {
  std::vector<Hash> stale;
  std::vector<Hash> small;
  std::uint64_t small_bytes = 0;
  snapshot().records().for_each_table_hint([&](const Hash& root, const TableHint& hint) {
    if (!is_current(root)) {
      stale.push_back(root);
    } else if (hint.size != 0) {
      small.push_back(root);
      small_bytes += hint.size;
    }
  });
  if (!state_->tables.keep_only(is_current, small_bytes)) {
    stale.insert(stale.end(), small.begin(), small.end());
  }
  transact([&stale](Transaction& transaction) {
    for (const Hash& root : stale) {
      transaction.forget_table(root);
    }
  });
}

void Store::shrink(std::uint64_t most_bytes) {
  const std::uint64_t used = bytes();
  if (used <= most_bytes && used < state_->environment.file_bytes() / 4 * 3) {
    state_->environment.compact();
  }
}

}  // namespace pando::store
