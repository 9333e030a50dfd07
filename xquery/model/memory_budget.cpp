#include "xquery/model/memory_budget.hpp"

#include <algorithm>
#include <utility>

#include "xquery/model/error.hpp"

namespace pando {

namespace {

constexpr std::int64_t settle_bytes = 1 << 20;

thread_local MemoryBudget* current_budget = nullptr;
thread_local std::int64_t unsettled = 0;

}  // namespace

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
