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
#elif defined(__SANITIZE_THREAD__)
/// ThreadSanitizer crashes when calls nest more than 65,536 deep.
constexpr std::size_t most_stack = 4 << 20;
#else
constexpr std::size_t most_stack = SIZE_MAX;
#endif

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

}  // namespace pando
