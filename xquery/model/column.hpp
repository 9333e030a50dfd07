#pragma once

#include <cstddef>
#include <cstring>
#include <span>
#include <string>
#include <type_traits>
#include <utility>

namespace pando {

/// Raw memory that grows. Past a megabyte it is a mapping of its own on huge pages, which grows
/// without a copy and takes few page faults.
class GrowableMemory {
public:
  /// From now on, what this process holds in such mappings beyond `limits::table_heap_bytes` lies
  /// in nameless files in a folder. The kernel can write those out, so a table may exceed the heap.
  static void spill_to(std::string folder);

  GrowableMemory() = default;
  GrowableMemory(GrowableMemory&& other) noexcept { *this = std::move(other); }
  GrowableMemory& operator=(GrowableMemory&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(capacity_, other.capacity_);
    std::swap(file_, other.file_);
    return *this;
  }
  ~GrowableMemory();

  char* data() const { return data_; }
  std::size_t capacity() const { return capacity_; }
  /// Makes room for at least `bytes`, keeping the contents.
  void grow(std::size_t bytes);

private:
  void grow_mapping(std::size_t capacity);
  bool move_to_file(std::size_t capacity);
  void grow_file(std::size_t capacity);

  char* data_ = nullptr;
  std::size_t capacity_ = 0;
  /// The descriptor of the file that it has spilled to.
  int file_ = -1;
};

/// A column of a table under construction: a vector of plain values that are never initialized.
template <class T>
class Column {
  static_assert(std::is_trivially_copyable_v<T>);

public:
  T* data() const { return reinterpret_cast<T*>(memory_.data()); }
  std::size_t size() const { return size_; }
  std::size_t bytes() const { return size_ * sizeof(T); }
  T& operator[](std::size_t index) const { return data()[index]; }

  /// Adds `count` values for the caller to fill.
  T* extend(std::size_t count) {
    if ((size_ + count) * sizeof(T) > memory_.capacity()) [[unlikely]] {
      memory_.grow((size_ + count) * sizeof(T));
    }
    return data() + std::exchange(size_, size_ + count);
  }
  void push_back(T value) { *extend(1) = value; }
  void append(const T* values, std::size_t count) {
    if (count != 0) {
      std::memcpy(extend(count), values, count * sizeof(T));
    }
  }
  /// Keeps the first `size` values.
  void truncate(std::size_t size) { size_ = size; }
  void clear() { size_ = 0; }
  std::span<T> values() const { return {data(), size_}; }

private:
  GrowableMemory memory_;
  std::size_t size_ = 0;
};

}  // namespace pando
