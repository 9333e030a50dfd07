#pragma once

#include <memory>
#include <vector>

#include "xquery/model/memory_budget.hpp"

namespace pando {

/// An allocator whose memory counts against the running query's budget.
template <class T>
struct ChargedAllocator {
  using value_type = T;

  ChargedAllocator() = default;
  template <class U>
  ChargedAllocator(const ChargedAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) {
    MemoryBudget::charge(count * sizeof(T));
    return std::allocator<T>().allocate(count);
  }
  void deallocate(T* memory, std::size_t count) noexcept {
    std::allocator<T>().deallocate(memory, count);
    MemoryBudget::refund(count * sizeof(T));
  }
  bool operator==(const ChargedAllocator&) const = default;
};

template <class T>
using ChargedVector = std::vector<T, ChargedAllocator<T>>;

}  // namespace pando
