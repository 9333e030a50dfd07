#include "xquery/model/object.hpp"

#include <vector>

#include "xquery/model/memory_budget.hpp"

namespace pando {
namespace {

constexpr unsigned deepest_destruction = 64;

thread_local unsigned destruction_depth = 0;
thread_local std::vector<const Object*>* postponed = nullptr;

}  // namespace

void* Object::operator new(std::size_t bytes) {
  MemoryBudget::charge(bytes);
  return ::operator new(bytes);
}

void Object::operator delete(void* memory, std::size_t bytes) noexcept {
  MemoryBudget::refund(bytes);
  ::operator delete(memory);
}

void Object::destroy() const noexcept {
  if (destruction_depth < deepest_destruction) {
    ++destruction_depth;
    delete this;
    --destruction_depth;
  } else if (postponed != nullptr) {
    postponed->push_back(this);
  } else {
    // The recursion goes no deeper: from here on, what dies is queued for this loop.
    std::vector<const Object*> queue{this};
    postponed = &queue;
    while (!queue.empty()) {
      const Object* next = queue.back();
      queue.pop_back();
      delete next;
    }
    postponed = nullptr;
  }
}

}  // namespace pando
