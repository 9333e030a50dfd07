#include "xquery/model/column.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <mutex>
#include <new>
#include <system_error>

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "xquery/model/limits.hpp"
#include "xquery/model/memory_budget.hpp"

namespace pando {
namespace {

constexpr std::size_t huge_page = 2 << 20;
constexpr std::size_t largest_unmapped = 1 << 20;
constexpr std::size_t least_spilled = 16 << 20;

/// Memory that starts on a huge page, as the kernel needs in order to back it with them.
char* map_aligned(std::size_t bytes) {
  void* mapping = mmap(nullptr, bytes + huge_page, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (mapping == MAP_FAILED) {
    throw std::bad_alloc();
  }
  char* const begin = static_cast<char*>(mapping);
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(begin) % huge_page;
  munmap(begin, skipped);
  munmap(begin + skipped + bytes, huge_page - skipped);
  madvise(begin + skipped, bytes, MADV_HUGEPAGE);
  return begin + skipped;
}

/// The capacity of all mappings that are not files.
std::atomic<std::size_t> heap_bytes{0};

std::mutex spill_mutex;
std::string spill_folder;

/// -1 if there is no folder, or it takes no file.
int open_spill_file() {
  const std::lock_guard lock(spill_mutex);
  std::string path = spill_folder + "/spill.XXXXXX";
  const int file = spill_folder.empty() ? -1 : mkostemp(path.data(), O_CLOEXEC);
  if (file >= 0) {
    unlink(path.c_str());
  }
  return file;
}

constexpr std::size_t whole_pages(std::size_t bytes) {
  return (bytes + huge_page - 1) / huge_page * huge_page;
}

}  // namespace

void GrowableMemory::spill_to(std::string folder) {
  const std::lock_guard lock(spill_mutex);
  spill_folder = std::move(folder);
}

GrowableMemory::~GrowableMemory() {
  if (capacity_ > largest_unmapped) {
    munmap(data_, capacity_);
    heap_bytes -= file_ < 0 ? capacity_ : 0;
  } else {
    std::free(data_);
  }
  if (file_ >= 0) {
    close(file_);
  }
}

void GrowableMemory::grow(std::size_t bytes) {
  MemoryBudget::require(bytes);
  if (file_ >= 0) {
    // Its disk space is taken at once, so it grows by less.
    return grow_file(whole_pages(std::max(bytes, capacity_ + capacity_ / 4)));
  }
  const std::size_t wanted = std::max({bytes, capacity_ * 2, std::size_t{256}});
  if (wanted <= largest_unmapped) {
    void* larger = std::realloc(data_, wanted);
    if (larger == nullptr) {
      throw std::bad_alloc();
    }
    data_ = static_cast<char*>(larger);
    capacity_ = wanted;
    return;
  }
  const std::size_t capacity = whole_pages(wanted);
  const bool spills = capacity >= least_spilled && heap_bytes + capacity > limits::table_heap_bytes;
  if (!spills || !move_to_file(capacity)) {
    grow_mapping(capacity);
  }
}

void GrowableMemory::grow_mapping(std::size_t capacity) {
  GrowableMemory larger;
  larger.data_ = map_aligned(capacity);
  larger.capacity_ = capacity;
  heap_bytes += capacity;
  if (capacity_ > largest_unmapped &&
      mremap(data_, capacity_, capacity, MREMAP_MAYMOVE | MREMAP_FIXED, larger.data_) !=
          MAP_FAILED) {
    data_ = nullptr;  // the pages have moved
    heap_bytes -= std::exchange(capacity_, 0);
  }
  std::copy_n(data_, capacity_, larger.data_);
  *this = std::move(larger);
}

bool GrowableMemory::move_to_file(std::size_t capacity) {
  GrowableMemory spilled;
  spilled.file_ = open_spill_file();
  if (spilled.file_ < 0) {
    return false;
  }
  spilled.grow_file(capacity);
  std::copy_n(data_, capacity_, spilled.data_);
  *this = std::move(spilled);
  return true;
}

void GrowableMemory::grow_file(std::size_t capacity) {
  // A write to a page that the disk has no room for would be a signal, not an error.
  if (const int cause = posix_fallocate(file_, 0, static_cast<off_t>(capacity))) {
    throw std::system_error(cause, std::generic_category(),
                            "cannot set disk space aside for a large document");
  }
  void* mapping = mmap(nullptr, capacity, PROT_READ | PROT_WRITE, MAP_SHARED, file_, 0);
  if (mapping == MAP_FAILED) {
    throw std::bad_alloc();
  }
  if (data_ != nullptr) {
    munmap(data_, capacity_);
  }
  data_ = static_cast<char*>(mapping);
  capacity_ = capacity;
}

}  // namespace pando
