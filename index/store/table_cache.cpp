#include "index/store/table_cache.hpp"

#include <filesystem>
#include <random>

#include <boost/multi_index/hashed_index.hpp>
#include <boost/multi_index/member.hpp>
#include <boost/multi_index/sequenced_index.hpp>
#include <boost/multi_index_container.hpp>
#include <fcntl.h>
#include <unistd.h>

#include "index/store/mapping.hpp"
#include "index/store/table_image.hpp"
#include "xquery/model/fingerprint.hpp"

namespace pando::store {
namespace {

constexpr std::size_t most_open_tables = 4096;
constexpr std::size_t append_bytes = 1 << 20;

/// Where the system does not tell one boot from the next, each process counts as a boot.
std::uint64_t boot_fingerprint() {
  static const std::uint64_t boot = [] {
    std::array<char, 36> id{};
    const bool known =
        File("/proc/sys/kernel/random/boot_id", O_RDONLY).read(id.data(), id.size(), 0);
    return known ? fingerprint({id.data(), id.size()}) : mix(std::random_device()(), getpid());
  }();
  return boot;
}

std::uint64_t seal_of(const struct stat& file) {
  const std::uint64_t modified = mix(file.st_mtim.tv_sec, file.st_mtim.tv_nsec);
  return mix(mix(file.st_ino, file.st_size), mix(modified, boot_fingerprint()));
}

/// File times move in ticks. With its time set back, a file's next change is sure to alter it.
bool backdate(const File& file) {
  timespec time{};
  clock_gettime(CLOCK_REALTIME, &time);
  time.tv_sec -= 2;
  const std::array times{time, time};
  return futimens(file.descriptor(), times.data()) == 0;
}

}  // namespace

std::string TableHint::encode() const {
  return {reinterpret_cast<const char*>(this), sizeof *this};
}

std::optional<TableHint> TableHint::decode(std::optional<std::string_view> bytes) {
  TableHint hint;
  if (!bytes || bytes->size() != sizeof hint) {
    return std::nullopt;
  }
  std::memcpy(&hint, bytes->data(), sizeof hint);
  return hint;
}

/// The large tables that were used last, kept mapped so that the next query takes no page faults.
class TableCache::OpenTables {
public:
  TableRef find(const std::string& name, const Hash& root, std::uint64_t seal) {
    const auto found = tables_.find(name);
    if (found == tables_.end() || found->root != root || found->seal != seal) {
      return nullptr;
    }
    auto& by_use = tables_.get<1>();
    by_use.relocate(by_use.end(), tables_.project<1>(found));
    return found->table;
  }

  void keep(const std::string& name, const Hash& root, std::uint64_t seal, TableRef table) {
    forget(name);
    tables_.insert({name, root, seal, std::move(table)});
    if (tables_.size() > most_open_tables) {
      tables_.get<1>().pop_front();
    }
  }

  void forget(const std::string& name) { tables_.erase(name); }
  void clear() { tables_.clear(); }

private:
  struct Open {
    std::string name;
    Hash root;
    std::uint64_t seal;
    TableRef table;
  };
  using ByName =
      boost::multi_index::hashed_unique<boost::multi_index::member<Open, std::string, &Open::name>,
                                        std::hash<std::string>>;

  boost::multi_index_container<
      Open, boost::multi_index::indexed_by<ByName, boost::multi_index::sequenced<>>>
      tables_;
};

TableCache::TableCache(std::string folder)
    : folder_(std::move(folder)),
      shared_(folder_ + "/shared"),
      open_(std::make_unique<OpenTables>()) {}

TableCache::~TableCache() = default;

TableRef TableCache::find(const Hash& root, const std::string& name,
                          std::optional<TableHint> hint) {
  {
    const std::lock_guard lock(mutex_);
    if (const auto newer = unsaved_.find(root); newer != unsaved_.end()) {
      hint = newer->second;
    }
  }
  if (!hint || hint->size == 0) {
    return find_large(root, name, hint ? hint->seal : 0);
  }
  const std::shared_ptr<const char> bytes = shared_.read(hint->offset, hint->size);
  if (!bytes) {
    return nullptr;
  }
  return TableImage::open({bytes.get(), hint->size}, bytes, root, name,
                          TableImage::Trust::checksum);
}

TableRef TableCache::find_large(const Hash& root, const std::string& name,
                                std::uint64_t known_seal) {
  const std::string path = path_of(root);
  if (struct stat seen{}; stat(path.c_str(), &seen) == 0) {
    const std::lock_guard lock(mutex_);
    if (TableRef table = open_->find(name, root, seal_of(seen))) {
      return table;
    }
  }
  const File file(path, O_RDONLY);
  const std::optional<struct stat> status = file.status();
  if (!status) {
    return nullptr;
  }
  const std::uint64_t seal = seal_of(*status);
  const auto size = static_cast<std::size_t>(status->st_size);
  const std::shared_ptr<const char> bytes = load_file(file, size);
  const auto trust = seal == known_seal ? TableImage::Trust::header : TableImage::Trust::checksum;
  TableRef table =
      bytes ? TableImage::open({bytes.get(), size}, bytes, root, name, trust) : nullptr;
  if (!table) {
    return nullptr;
  }
  if (seal != known_seal) {
    note(root, {.seal = seal});
  }
  const std::lock_guard lock(mutex_);
  open_->keep(name, root, seal, table);
  return table;
}

void TableCache::add(std::span<const Addition> additions) {
  mkdir(folder_.c_str(), 0777);
  std::string images;
  std::vector<std::pair<Hash, TableHint>> places;
  for (const Addition& addition : additions) {
    const TableImage image(*addition.table, addition.root);
    if (!has_room_for(image.size())) {
      continue;
    }
    if (image.size() > SharedTables::image_limit) {
      add_large(addition.root, image);
      continue;
    }
    places.emplace_back(addition.root, TableHint{images.size(), image.size()});
    for (const std::string_view part : image.parts()) {
      images.append(part);
    }
    if (images.size() >= append_bytes) {
      add_small(images, places);
      images.clear();
      places.clear();
    }
  }
  add_small(images, places);
}

void TableCache::add_small(std::string_view images,
                           std::span<const std::pair<Hash, TableHint>> places) {
  const std::optional<std::size_t> start = images.empty() ? std::nullopt : shared_.append(images);
  if (!start) {
    return;
  }
  for (const auto& [root, place] : places) {
    note(root, {*start + place.offset, place.size});
  }
}

void TableCache::add_large(const Hash& root, const TableImage& image) {
  // Always a new file, since a query may have the old one mapped.
  const std::string path = path_of(root);
  unlink(path.c_str());
  const File file(path, O_WRONLY | O_CREAT | O_EXCL);
  if (!file) {
    return;
  }
  for (const std::string_view part : image.parts()) {
    if (!file.write(part)) {
      unlink(path.c_str());
      return;
    }
  }
  if (const auto status = backdate(file) ? file.status() : std::nullopt) {
    note(root, {.seal = seal_of(*status)});
  }
}

void TableCache::remove(const Hash& root, const std::string& name) {
  unlink(path_of(root).c_str());
  const std::lock_guard lock(mutex_);
  open_->forget(name);
}

bool TableCache::has_large(const Hash& root) const {
  return access(path_of(root).c_str(), F_OK) == 0;
}

bool TableCache::is_damaged(const Hash& root, std::optional<TableHint> hint) {
  if (hint && hint->size != 0) {
    return shared_.read(hint->offset, hint->size) && !find(root, {}, hint);
  }
  const File file(path_of(root), O_RDONLY);
  const std::optional<struct stat> status = file.status();
  if (!status) {
    return false;
  }
  const auto size = static_cast<std::size_t>(status->st_size);
  const std::shared_ptr<const char> bytes = load_file(file, size);
  return !bytes ||
         !TableImage::open({bytes.get(), size}, bytes, root, {}, TableImage::Trust::checksum);
}

bool TableCache::keep_only(Callback<bool(const Hash&)> is_wanted, std::uint64_t small_bytes) {
  bool small_stay = true;
  std::error_code ignored;
  for (const auto& file : std::filesystem::directory_iterator(folder_, ignored)) {
    const std::optional<Hash> root = Hash::from_hex(file.path().filename().native());
    const bool is_shared = file.path().filename() == "shared";
    if (root ? !is_wanted(*root) : is_shared && small_bytes <= file.file_size(ignored) / 2) {
      std::filesystem::remove(file, ignored);
      small_stay = small_stay && !is_shared;
    }
  }
  const std::lock_guard lock(mutex_);
  open_->clear();  // a file that is mapped keeps its space
  return small_stay;
}

void TableCache::limit(std::uint64_t bytes) {
  std::unique_lock lock(mutex_);
  if (!std::exchange(limit_, bytes) || used_ > bytes) {
    used_ = bytes_on_disk();
  }
  if (used_ > bytes) {
    used_ = 0;
    lock.unlock();
    keep_only([](const Hash&) { return false; }, 0);
  }
}

bool TableCache::has_room_for(std::uint64_t bytes) {
  const std::lock_guard lock(mutex_);
  if (limit_ && used_ + bytes > *limit_) {
    used_ = bytes_on_disk();
    if (used_ + bytes > *limit_) {
      return false;
    }
  }
  used_ += bytes;
  return true;
}

std::uint64_t TableCache::bytes_on_disk() const {
  std::uint64_t bytes = 0;
  std::error_code fault;
  for (const auto& file : std::filesystem::directory_iterator(folder_, fault)) {
    const std::uintmax_t size = file.file_size(fault);
    bytes += fault ? 0 : size;
  }
  return bytes;
}

void TableCache::note(const Hash& root, const TableHint& hint) {
  const std::lock_guard lock(mutex_);
  unsaved_[root] = hint;
}

TableCache::Hints TableCache::unsaved_hints() const {
  const std::lock_guard lock(mutex_);
  return unsaved_;
}

void TableCache::mark_saved(const Hints& hints) {
  const std::lock_guard lock(mutex_);
  for (const auto& [root, hint] : hints) {
    if (const auto held = unsaved_.find(root); held != unsaved_.end() && held->second == hint) {
      unsaved_.erase(held);
    }
  }
}

}  // namespace pando::store
