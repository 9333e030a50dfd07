#include "xquery/model/sequence.hpp"

#include <algorithm>
#include <memory>
#include <new>

namespace pando {

/// Items that sequences share. They follow the object in the same allocation.
class Sequence::Buffer final : public Object {
public:
  static Ref<Buffer> with_capacity(std::size_t capacity) {
    void* memory = Object::operator new(bytes_for(capacity));
    return Ref<Buffer>(::new (memory) Buffer(capacity));
  }

  static void operator delete(Buffer* buffer, std::destroying_delete_t /*tag*/) noexcept {
    const std::size_t bytes = bytes_for(buffer->capacity);
    std::destroy_n(buffer->items(), buffer->used);
    buffer->~Buffer();
    Object::operator delete(buffer, bytes);
  }

  Item* items() { return reinterpret_cast<Item*>(this + 1); }

  const std::size_t capacity;
  std::size_t used = 0;

private:
  explicit Buffer(std::size_t room) : capacity(room) {
    ::new (items()) Item();  // what `front` gives while the sequence is empty
  }

  static std::size_t bytes_for(std::size_t capacity) {
    return sizeof(Buffer) + std::min(capacity, SIZE_MAX / 64) * sizeof(Item);
  }
};

Sequence::Sequence(std::span<const Item> items) {
  reserve(items.size());
  for (const Item& item : items) {
    push_back(item);
  }
}

Sequence Sequence::slice(std::size_t first, std::size_t count) const {
  count = first < size_ ? std::min(count, size_ - first) : 0;
  if (count <= 1) {
    return count == 0 ? Sequence() : Sequence((*this)[first]);
  }
  Sequence part = *this;
  part.items_ += first;
  part.size_ = count;
  return part;
}

/// The buffer, if no other sequence shares it and this one reaches to its end.
Sequence::Buffer* Sequence::growable_buffer() const {
  if (items_ == nullptr) {
    return nullptr;
  }
  auto* buffer = const_cast<Buffer*>(&holder_.as<Buffer>());
  return buffer->unique() && items_ + size_ == buffer->items() + buffer->used ? buffer : nullptr;
}

void Sequence::push_back(Item item) {
  assert(item);
  if (size_ == 0 && items_ == nullptr) {
    holder_ = std::move(item);
    size_ = 1;
    return;
  }
  Buffer* buffer = growable_buffer();
  if (buffer == nullptr || buffer->used == buffer->capacity) [[unlikely]] {
    reserve(std::max<std::size_t>(size_ * 2, 8));
    buffer = growable_buffer();
  }
  ::new (items_ + size_++) Item(std::move(item));
  ++buffer->used;
}

void Sequence::append(const Sequence& other) {
  if (size_ == 0 && items_ == nullptr) {
    *this = other;
    return;
  }
  // By index, since `other` may be this very sequence.
  for (std::size_t i = 0, count = other.size_; i < count; ++i) {
    push_back(other[i]);
  }
}

void Sequence::reserve(std::size_t capacity) {
  Buffer* old = growable_buffer();
  capacity = std::max(capacity, size_);
  if (capacity <= 1 || (old != nullptr && capacity - size_ <= old->capacity - old->used)) {
    return;
  }
  Ref<Buffer> buffer = Buffer::with_capacity(capacity);
  if (old != nullptr) {
    std::uninitialized_move_n(items_, size_, buffer->items());
  } else {
    std::uninitialized_copy_n(begin(), size_, buffer->items());
  }
  buffer->used = size_;
  items_ = buffer->items();
  holder_ = Item::object(Type::none, std::move(buffer));
}

std::span<Item> Sequence::edit() {
  if (size_ == 1) {
    *this = Sequence(front());
  } else if (growable_buffer() == nullptr) {
    reserve(size_);
  }
  return {items_ ? items_ : &holder_, size_};
}

}  // namespace pando
