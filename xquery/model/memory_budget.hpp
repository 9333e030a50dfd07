#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

namespace pando {

/// Bounds the memory that one query holds in values. Threads count locally and settle with the
/// budget a megabyte at a time, so the bound is approximate and costs no shared write per value.
class MemoryBudget {
public:
  explicit MemoryBudget(std::size_t limit) : limit_(static_cast<std::int64_t>(limit)) {}

  /// Makes this thread's charges and refunds count against a budget while it lives.
  class Scope {
  public:
    explicit Scope(MemoryBudget& budget);
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();

  private:
    MemoryBudget* outer_;
  };

  /// Raises XPDY0130, and charges nothing, if the thread's budget does not cover `bytes` more.
  static void charge(std::size_t bytes);
  static void refund(std::size_t bytes) noexcept;
  /// Raises XPDY0130 unless `bytes` more would fit: for a buffer that is about to be filled.
  static void require(std::size_t bytes);

private:
  /// Moves this thread's count to its budget; false if that is now exceeded.
  static bool settle() noexcept;

  std::int64_t limit_;
  std::atomic<std::int64_t> used_{0};
};

/// Memory held outside values, such as a hash table, charged until this goes out of scope.
class MemoryCharge {
public:
  MemoryCharge() = default;
  MemoryCharge(const MemoryCharge&) = delete;
  MemoryCharge& operator=(const MemoryCharge&) = delete;
  ~MemoryCharge() { MemoryBudget::refund(bytes_); }

  void add(std::size_t bytes) {
    MemoryBudget::charge(bytes);
    bytes_ += bytes;
  }

private:
  std::size_t bytes_ = 0;
};

}  // namespace pando
