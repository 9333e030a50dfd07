#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <utility>

namespace pando {

/// The base of every shared, immutable value. It holds its own reference count, so that an item
/// needs one word to own it, and its memory counts against the running query's budget.
class Object {
public:
  Object() = default;
  Object(const Object&) : Object() {}
  Object& operator=(const Object&) = delete;
  virtual ~Object() = default;

  void retain() const noexcept { references_.fetch_add(1, std::memory_order_relaxed); }
  void release() const noexcept {
    if (unique() || references_.fetch_sub(1, std::memory_order_acq_rel) == 1) {
      destroy();
    }
  }
  /// True when the caller holds the only reference, and so may change the value in place.
  bool unique() const noexcept { return references_.load(std::memory_order_acquire) == 1; }

  static void* operator new(std::size_t bytes);
  static void operator delete(void* memory, std::size_t bytes) noexcept;

private:
  /// Deletes without deep recursion, however long the chain of values that this one owns.
  void destroy() const noexcept;

  mutable std::atomic<std::uint32_t> references_{0};
};

/// A counted reference to an Object.
template <class T>
class Ref {
public:
  Ref() = default;
  Ref(std::nullptr_t) {}
  explicit Ref(T* object) : object_(object) {
    if (object_) {
      object_->retain();
    }
  }
  Ref(const Ref& other) : Ref(other.object_) {}
  Ref(Ref&& other) noexcept : object_(other.detach()) {}
  template <class U>
  Ref(Ref<U> other) noexcept : object_(other.detach()) {}
  Ref& operator=(Ref other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }
  ~Ref() {
    if (object_) {
      object_->release();
    }
  }

  T* get() const { return object_; }
  T* operator->() const { return object_; }
  T& operator*() const { return *object_; }
  explicit operator bool() const { return object_ != nullptr; }
  /// Hands the reference to the caller.
  T* detach() noexcept { return std::exchange(object_, nullptr); }

private:
  T* object_ = nullptr;
};

template <class T, class... Arguments>
Ref<T> make_ref(Arguments&&... arguments) {
  return Ref<T>(new T(std::forward<Arguments>(arguments)...));
}

/// Any plain value as an Object.
template <class T>
struct Boxed final : Object {
  explicit Boxed(T boxed) : value(std::move(boxed)) {}
  T value;
};

}  // namespace pando
