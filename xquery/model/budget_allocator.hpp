#pragma once

#include <vector>

#include "xquery/model/object.hpp"

namespace pando {

/// An allocator whose memory counts against the running query's budget, as an Object's does.
template <class T>
struct BudgetAllocator {
  using value_type = T;

  BudgetAllocator() = default;
  template <class U>
  BudgetAllocator(const BudgetAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(Object::operator new(count* stride)); }
  void deallocate(T* memory, std::size_t count) noexcept {
    Object::operator delete(memory, count* stride);
  }
  bool operator==(const BudgetAllocator&) const = default;

private:
  static constexpr std::size_t stride = sizeof(T[1]);
};

/// A vector whose length the data decides.
template <class T>
using BudgetVector = std::vector<T, BudgetAllocator<T>>;

}  // namespace pando
