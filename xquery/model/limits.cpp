#include "xquery/model/limits.hpp"

#include <algorithm>
#include <utility>

#include <pthread.h>

#include "xquery/model/error.hpp"

namespace pando {
namespace {

/// Room for the frames between two checks, for libraries, and for raising the error.
constexpr std::size_t stack_reserve = 512 << 10;
#ifdef __SANITIZE_ADDRESS__
/// AddressSanitizer cannot follow an exception through more than 64 MB of stack.
constexpr std::size_t most_stack = 60 << 20;
#else
constexpr std::size_t most_stack = SIZE_MAX;
#endif
constexpr std::int64_t settle_bytes = 1 << 20;

thread_local MemoryBudget* current_budget = nullptr;
thread_local std::int64_t unsettled = 0;

std::uintptr_t measure_stack_floor() {
  pthread_attr_t attributes;
  void* lowest = nullptr;
  std::size_t size = 0;
  if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
    pthread_attr_getstack(&attributes, &lowest, &size);
    pthread_attr_destroy(&attributes);
  }
  const std::size_t unused = size - std::min(size, most_stack);
  return reinterpret_cast<std::uintptr_t>(lowest) + unused + std::min(stack_reserve, size / 2);
}

}  // namespace

void check_stack_at(std::uintptr_t address) {
  if (stack_floor == UINTPTR_MAX) {
    stack_floor = measure_stack_floor();
  }
  if (address <= stack_floor) {
    raise("XPDY0130", "recursion or nesting is too deep: the stack is used up");
  }
}

MemoryBudget::Scope::Scope(MemoryBudget& budget) : outer_(current_budget) {
  settle();
  current_budget = &budget;
}

MemoryBudget::Scope::~Scope() {
  settle();
  current_budget = outer_;
}

bool MemoryBudget::settle() noexcept {
  const std::int64_t bytes = std::exchange(unsettled, 0);
  return current_budget == nullptr ||
         current_budget->used_.fetch_add(bytes, std::memory_order_relaxed) + bytes <=
             current_budget->limit_;
}

void MemoryBudget::charge(std::size_t bytes) {
  // No budget covers this much, and the sums below cannot overflow.
  bytes = std::min(bytes, std::size_t{1} << 60);
  unsettled += static_cast<std::int64_t>(bytes);
  if (unsettled >= settle_bytes && !settle()) [[unlikely]] {
    // The error's own few bytes start a new count, so they do not raise it again.
    current_budget->used_.fetch_sub(static_cast<std::int64_t>(bytes), std::memory_order_relaxed);
    raise("XPDY0130", "the query needs more than its {} MB of memory (--memory sets the limit)",
          current_budget->limit_ >> 20);
  }
}

void MemoryBudget::refund(std::size_t bytes) noexcept {
  unsettled -= static_cast<std::int64_t>(bytes);
  if (unsettled <= -settle_bytes) [[unlikely]] {
    settle();
  }
}

void MemoryBudget::require(std::size_t bytes) {
  charge(bytes);
  refund(bytes);
}

}  // namespace pando
