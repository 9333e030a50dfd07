#pragma once

#include <vector>

#include "xquery/model/function.hpp"
#include "xquery/model/memory_budget.hpp"
#include "xquery/model/trie.hpp"

namespace pando {

/// An XDM array. It is persistent: a slice takes O(1), and a put, append or prepend O(log n).
///
/// An array that was built at once is flat: a list of members. Slicing it, or changing it while it
/// is shared, gives a window on the flat array, with a trie of the members that differ.
class Array final : public Function {
public:
  /// The members in order, for a range-based `for`.
  class Members;

  explicit Array(std::vector<Sequence> members);

  std::size_t size() const { return size_; }
  /// The member at an index from 0.
  const Sequence& operator[](std::size_t index) const {
    return base_ ? through_window(index) : members_[index];
  }
  /// The member at an xs:integer position from 1; FOAY0001 if there is none.
  const Sequence& at(const Item& position) const { return (*this)[index_at(position)]; }
  /// The index of that member.
  std::size_t index_at(const Item& position) const;
  Members members() const;

  Item slice(std::size_t first, std::size_t count) const;
  /// Replaces the member at an index, or appends at `size()`. Works in place on an array that the
  /// caller alone holds and moves in.
  static Item put(Item array, std::size_t index, Sequence member);
  static Item prepend(Item array, Sequence member);

  const Signature& signature() const override;
  Sequence call(Context& context, std::span<Sequence> arguments) const override;

private:
  struct Patch;

  /// Up to this many members are copied for a change.
  static constexpr std::size_t small_size = 16;

  static Array& unshare(Item& array);
  const Sequence& through_window(std::size_t index) const;

  std::size_t size_;

  // Of a flat array.
  std::vector<Sequence> members_;
  MemoryCharge charge_;

  // Of a window, whose member i is number `first_ + i` of the patches or else of the base.
  // Prepending takes `first_` below zero, and the numbers wrap around.
  Ref<const Array> base_;
  Trie patches_;
  std::ptrdiff_t first_ = 0;
};

class Array::Members {
public:
  struct Iterator {
    using iterator_category = std::forward_iterator_tag;
    using value_type = Sequence;
    using difference_type = std::ptrdiff_t;

    const Sequence& operator*() const { return (*array)[index]; }
    Iterator& operator++() {
      ++index;
      return *this;
    }
    Iterator operator++(int) { return {array, index++}; }
    bool operator==(const Iterator&) const = default;

    const Array* array = nullptr;
    std::size_t index = 0;
  };

  explicit Members(const Array& array) : array_(&array) {}
  Iterator begin() const { return {array_, 0}; }
  Iterator end() const { return {array_, size()}; }
  std::size_t size() const { return array_->size(); }
  bool empty() const { return size() == 0; }
  const Sequence& operator[](std::size_t index) const { return (*array_)[index]; }

private:
  const Array* array_;
};

inline Array::Members Array::members() const {
  return Members(*this);
}

Item make_array(std::vector<Sequence> members);

}  // namespace pando
