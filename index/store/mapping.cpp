#include "index/store/mapping.hpp"

#include <atomic>

#include <sys/mman.h>

namespace pando::store {
namespace {

/// Linux allows 65,530 by default, and the allocator needs some.
constexpr std::size_t most_mappings = 50'000;

std::atomic<std::size_t> mappings{0};

}  // namespace

std::shared_ptr<const char> map_file(const File& file, std::size_t offset, std::size_t size) {
  void* const start =
      mmap(nullptr, size, PROT_READ, MAP_SHARED, file.descriptor(), static_cast<off_t>(offset));
  if (start == MAP_FAILED) {
    return nullptr;
  }
  // Where the file system has large pages, they spare a query most of its page faults.
  madvise(start, size, MADV_HUGEPAGE);
  ++mappings;
  return {static_cast<char*>(start), [size](char* mapped) {
            munmap(mapped, size);
            --mappings;
          }};
}

std::shared_ptr<const char> load_file(const File& file, std::size_t size) {
  if (mappings < most_mappings) {
    return map_file(file, 0, size);
  }
  const auto words = std::make_shared_for_overwrite<std::uint64_t[]>(size / 8 + 1);
  char* const copy = reinterpret_cast<char*>(words.get());
  return file.read(copy, size, 0) ? std::shared_ptr<const char>(words, copy) : nullptr;
}

}  // namespace pando::store
