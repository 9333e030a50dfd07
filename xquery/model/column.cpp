#include "xquery/model/column.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <new>

#include <sys/mman.h>

#include "xquery/model/limits.hpp"

namespace pando {
namespace {

constexpr std::size_t huge_page = 2 << 20;
constexpr std::size_t largest_unmapped = 1 << 20;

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

}  // namespace

GrowableMemory::~GrowableMemory() {
  if (capacity_ > largest_unmapped) {
    munmap(data_, capacity_);
  } else {
    std::free(data_);
  }
}

void GrowableMemory::grow(std::size_t bytes) {
  MemoryBudget::require(bytes);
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

  GrowableMemory larger;
  const std::size_t rounded = (wanted + huge_page - 1) / huge_page * huge_page;
  larger.data_ = map_aligned(rounded);
  larger.capacity_ = rounded;
  if (capacity_ > largest_unmapped &&
      mremap(data_, capacity_, rounded, MREMAP_MAYMOVE | MREMAP_FIXED, larger.data_) !=
          MAP_FAILED) {
    data_ = nullptr;  // the pages have moved
    capacity_ = 0;
  }
  std::copy_n(data_, capacity_, larger.data_);
  *this = std::move(larger);
}

}  // namespace pando
