#pragma once

#include <span>
#include <vector>

#include "xquery/model/callback.hpp"
#include "xquery/model/item.hpp"

namespace pando {

/// Takes the items of a result one at a time, and returns false to ask for no more.
using ItemSink = Callback<bool(const Item&)>;

/// A sequence of items, as a value. One item lies in the sequence itself; more lie in a shared
/// buffer that is copied only on write, so copies and slices cost O(1).
class Sequence {
public:
  Sequence() = default;
  /// One item, or the empty sequence for "no item".
  Sequence(Item item) : size_(item ? 1 : 0), holder_(std::move(item)) {}
  Sequence(Node node) : Sequence(Item(node)) {}
  explicit Sequence(std::span<const Item> items);

  Sequence(const Sequence&) = default;
  Sequence(Sequence&& other) noexcept
      : items_(std::exchange(other.items_, nullptr)),
        size_(std::exchange(other.size_, 0)),
        holder_(std::move(other.holder_)) {}
  Sequence& operator=(const Sequence&) = default;
  Sequence& operator=(Sequence&& other) noexcept {
    items_ = std::exchange(other.items_, nullptr);
    size_ = std::exchange(other.size_, 0);
    holder_ = std::move(other.holder_);
    return *this;
  }
  ~Sequence() = default;

  /// Becomes exactly this item.
  void assign(const Item& item) {
    holder_ = item;
    items_ = nullptr;
    size_ = 1;
  }

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const Item* begin() const { return items_ ? items_ : &holder_; }
  const Item* end() const { return begin() + size_; }
  const Item& operator[](std::size_t index) const { return begin()[index]; }
  /// The first item, or "no item".
  const Item& front() const { return *begin(); }
  const Item& back() const { return end()[-1]; }
  operator std::span<const Item>() const { return {begin(), size_}; }

  /// Whether the two are copies of one value. Equal values that were computed apart may not be.
  bool identical(const Sequence& other) const {
    return size_ == other.size_ && items_ == other.items_ && holder_.identical(other.holder_);
  }

  /// Up to `count` items from index `first`, sharing the buffer.
  Sequence slice(std::size_t first, std::size_t count = SIZE_MAX) const;

  void push_back(Item item);
  void append(const Sequence& other);
  void reserve(std::size_t capacity);
  /// The items, unshared, to reorder or replace in place.
  std::span<Item> edit();

private:
  class Buffer;

  Buffer* growable_buffer() const;

  Item* items_ = nullptr;  // into the buffer; null for no item or one
  std::size_t size_ = 0;
  Item holder_;  // the one item, or the owner of the buffer
};

}  // namespace pando
