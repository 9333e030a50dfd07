#include "xquery/model/array.hpp"

#include "xquery/model/atomize.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/error.hpp"

namespace pando {

struct Array::Patch final : Trie::Leaf {
  Patch(std::size_t number, Sequence value) : Leaf(number), member(std::move(value)) {}
  Sequence member;
};

Array::Array(std::vector<Sequence> members) : size_(members.size()), members_(std::move(members)) {
  charge_.add(size_ * sizeof(Sequence));
}

std::size_t Array::index_at(const Item& position) const {
  const std::int64_t number =
      position.is_small_integer() ? position.as_integer() : saturated_integer(position);
  if (number < 1 || static_cast<std::size_t>(number) > size_) {
    raise("FOAY0001", "an array of size {} has no member {}", size_, excerpt(to_text(position)));
  }
  return static_cast<std::size_t>(number - 1);
}

Item Array::slice(std::size_t first, std::size_t count) const {
  Ref<Array> window = make_ref<Array>(std::vector<Sequence>());
  window->size_ = count;
  window->base_ = base_ ? base_ : Ref<const Array>(this);
  window->patches_ = patches_;
  window->first_ = first_ + static_cast<std::ptrdiff_t>(first);
  return Item::object(Type::array, std::move(window));
}

Item Array::put(Item array, std::size_t index, Sequence member) {
  Array& edited = unshare(array);
  if (edited.base_) {
    edited.patches_.put(make_ref<Patch>(edited.first_ + index, std::move(member)));
  } else if (index < edited.size_) {
    edited.members_[index] = std::move(member);
  } else {
    edited.charge_.add(sizeof(Sequence));
    edited.members_.push_back(std::move(member));
  }
  edited.size_ = std::max(edited.size_, index + 1);
  return array;
}

Item Array::prepend(Item array, Sequence member) {
  if (const Array& original = array.as<Array>(); !original.base_ || !original.unique()) {
    array = original.slice(0, original.size_);
  }
  auto& window = const_cast<Array&>(array.as<Array>());
  window.patches_.put(make_ref<Patch>(window.first_ - 1, std::move(member)));
  --window.first_;
  ++window.size_;
  return array;
}

const Signature& Array::signature() const {
  static const Signature lookup{{SequenceType::of(Type::integer)}, {}};
  return lookup;
}

Sequence Array::call(Context& /*context*/, std::span<Sequence> arguments) const {
  const Sequence value = atomize(arguments[0]);
  if (value.size() == 1 && value.front().type() == Type::untyped_atomic) {
    return at(cast(value.front(), Type::integer));
  }
  if (value.size() != 1 || !is_integer(value.front().type())) {
    raise("XPTY0004", "a position in an array must be one xs:integer, not {}", describe(value));
  }
  return at(value.front());
}

/// Makes `array` the only holder of an array with the same members, and returns that array.
Array& Array::unshare(Item& array) {
  const Array& original = array.as<Array>();
  // A window that is used as a queue would otherwise keep every member that it ever had.
  const bool mostly_passed = original.first_ > std::ssize(original);
  if (mostly_passed || (!original.unique() && original.size_ <= small_size)) {
    std::vector<Sequence> members;
    members.reserve(original.size_ + 1);
    for (const Sequence& member : original.members()) {
      members.push_back(member);
    }
    array = make_array(std::move(members));
  } else if (!original.unique()) {
    array = original.slice(0, original.size_);
  }
  return const_cast<Array&>(array.as<Array>());
}

const Sequence& Array::through_window(std::size_t index) const {
  const auto* patch = static_cast<const Patch*>(patches_.find(first_ + index));
  return patch ? patch->member : base_->members_[first_ + index];
}

Item make_array(std::vector<Sequence> members) {
  return Item::object(Type::array, make_ref<Array>(std::move(members)));
}

}  // namespace pando
