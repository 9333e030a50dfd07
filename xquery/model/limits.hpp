#pragma once

#include <cstddef>
#include <cstdint>

namespace pando {

/// The stated limits of the engine; docs/xquery.md lists them for users.
namespace limits {
inline constexpr std::size_t document_nodes = 4'000'000'000;
inline constexpr std::size_t document_text_bytes = 4'000'000'000;
inline constexpr std::size_t document_depth = 100'000;
inline constexpr std::size_t table_heap_bytes = std::size_t{512} << 20;
inline constexpr std::size_t string_bytes = 4'000'000'000;
inline constexpr std::size_t query_bytes = std::size_t{16} << 20;
inline constexpr std::size_t query_nesting = 2'000;
inline constexpr std::size_t query_stack_bytes = std::size_t{256} << 20;
inline constexpr std::size_t default_query_memory = std::size_t{4} << 30;
}  // namespace limits

/// The address below which this thread's stack is nearly used up; the highest until it is measured.
inline constinit thread_local std::uintptr_t stack_floor = UINTPTR_MAX;
void check_stack_at(std::uintptr_t address);

/// Raises XPDY0130 when this thread's stack is nearly used up. Every recursion whose depth the
/// input decides calls it.
inline void check_stack() {
  const auto here = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
  if (here <= stack_floor) [[unlikely]] {
    check_stack_at(here);
  }
}

}  // namespace pando
