#pragma once

#include <bit>
#include <cassert>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <type_traits>

#include "xquery/model/node.hpp"
#include "xquery/model/type.hpp"

namespace pando {

/// One XDM item in two words: a payload, and a type with what else the payload needs.
///
/// Numbers, short strings, and the nodes and text of documents need no allocation and no reference
/// count. The default value is "no item", and is false.
class Item {
public:
  /// Text and packed values up to this size lie in the item itself.
  static constexpr std::size_t inline_bytes = 13;

  Item() = default;
  Item(Node node)
      : Item(Type::node, node.table->named() ? Storage::plain : Storage::owned,
             word_of(static_cast<const Object*>(node.table)), index_of(node.row)) {
    retain();
  }
  explicit Item(const QName& name) : Item(object(Type::qname, name.parts_)) {}

  Item(const Item& other) noexcept : payload_(other.payload_), header_(other.header_) { retain(); }
  Item(Item&& other) noexcept
      : payload_(other.payload_), header_(std::exchange(other.header_, 0)) {}
  Item& operator=(const Item& other) noexcept {
    other.retain();
    return assign(other.payload_, other.header_);
  }
  Item& operator=(Item&& other) noexcept {
    return assign(other.payload_, std::exchange(other.header_, 0));
  }
  ~Item() { release(); }

  static Item boolean(bool value) { return {Type::boolean, Storage::plain, value}; }
  static Item integer(std::int64_t value, Type type = Type::integer) {
    return {type, Storage::plain, static_cast<std::uint64_t>(value)};
  }
  /// coefficient / 10^scale. Larger decimals and integers are boxed: see decimal.hpp.
  static Item decimal(std::int64_t coefficient, std::uint32_t scale) {
    return {Type::decimal, Storage::plain, static_cast<std::uint64_t>(coefficient), scale};
  }
  static Item double_(double value) {
    return {Type::double_, Storage::plain, std::bit_cast<std::uint64_t>(value)};
  }
  static Item float_(float value) { return double_(value).relabelled(Type::float_); }
  /// A copy of UTF-8 text, or of the bytes of a binary type.
  static Item string(std::string_view text, Type type = Type::string);
  /// Text that outlives the evaluation, such as a literal's or a named document's.
  static Item borrowed(std::string_view text, Type type = Type::string) {
    return {type, Storage::plain, word_of(text.data()), static_cast<std::uint32_t>(text.size())};
  }
  /// A node's string value, borrowed where that is safe.
  static Item value_of(Node node, Type type) {
    return node.table->named() ? borrowed(node.value(), type) : string(node.value(), type);
  }
  static Item object(Type type, Ref<const Object> object) {
    return {type, Storage::owned, word_of(object.detach())};
  }
  template <class T>
  static Item boxed(Type type, T value) {
    return object(type, make_ref<Boxed<T>>(std::move(value)));
  }
  template <class T>
  static Item packed(Type type, const T& value) {
    static_assert(std::is_trivially_copyable_v<T> && sizeof(T) <= inline_bytes);
    return inlined(type, &value, sizeof value);
  }

  Type type() const { return static_cast<Type>(header_ >> type_shift & 0xFF); }
  explicit operator bool() const { return header_ != 0; }
  bool is_node() const { return type() == Type::node; }
  bool is_atomic() const { return type() >= Type::untyped_atomic; }
  /// Whether the value is an Object; for a number, whether it is past the 64-bit fast path.
  bool is_boxed() const { return storage() == Storage::owned; }
  bool is_small_integer() const { return is_integer(type()) && !is_boxed(); }
  /// The same bits, which implies the same value but does not follow from it.
  bool identical(const Item& other) const {
    return header_ == other.header_ && (header_ == 0 || payload_ == other.payload_);
  }

  bool as_boolean() const { return payload_ != 0; }
  /// A small integer, or the coefficient of a small decimal.
  std::int64_t as_integer() const { return static_cast<std::int64_t>(payload_); }
  /// The scale of a small decimal; 0 for a small integer.
  std::uint32_t scale() const { return extra(); }
  /// An xs:double or xs:float.
  double as_double() const { return std::bit_cast<double>(payload_); }
  /// The text or bytes. Short text lies in the item, so the view ends when this item moves or dies.
  std::string_view as_text() const {
    switch (storage()) {
      case Storage::plain: return {pointer<char>(), extra()};
      case Storage::owned: return {pointer<char>() + sizeof(Object), extra()};
      default: return {reinterpret_cast<const char*>(this), header_ >> length_shift & 0xFF};
    }
  }
  Node as_node() const {
    assert(is_node());
    return {static_cast<const NodeTable*>(pointer<Object>()), Row{extra()}};
  }
  QName as_qname() const;
  /// The Object behind a function, map or array.
  template <class T>
  const T& as() const {
    assert(is_boxed());
    return static_cast<const T&>(*pointer<Object>());
  }
  template <class T>
  const T& unboxed() const {
    return as<Boxed<T>>().value;
  }
  template <class T>
  T unpacked() const {
    T value;
    std::memcpy(static_cast<void*>(&value), static_cast<const void*>(this), sizeof value);
    return value;
  }

  /// The same value under another type with the same representation.
  Item relabelled(Type type) const {
    Item copy = *this;
    copy.header_ = (header_ & ~(std::uint64_t{0xFF} << type_shift)) |
                   static_cast<std::uint64_t>(type) << type_shift;
    return copy;
  }
  /// A part of `as_text()`, as an xs:string: borrowed if this item is, else copied.
  Item substring(std::string_view part) const {
    return storage() == Storage::plain ? borrowed(part) : string(part);
  }
  /// Another node of this node's table.
  Item at(Row row) const {
    Item copy = *this;
    copy.header_ = (header_ & ~std::uint64_t{0xFFFFFFFF}) | index_of(row);
    return copy;
  }

private:
  enum class Storage : std::uint8_t { plain, inlined, owned };

  // From the low end, header_ holds: a row, length or scale (32 bits), one more inline byte, the
  // inline length, the type and the storage. Inline bytes run on from payload_ into it.
  static_assert(std::endian::native == std::endian::little);
  static constexpr int length_shift = 40;
  static constexpr int type_shift = 48;
  static constexpr int storage_shift = 56;

  Item(Type type, Storage storage, std::uint64_t payload, std::uint32_t extra = 0)
      : payload_(payload),
        header_(extra | static_cast<std::uint64_t>(type) << type_shift |
                static_cast<std::uint64_t>(storage) << storage_shift) {}

  static Item inlined(Type type, const void* bytes, std::size_t size) {
    Item item(type, Storage::inlined, 0);
    item.header_ |= size << length_shift;
    std::memcpy(static_cast<void*>(&item), bytes, size);
    return item;
  }
  static std::uint64_t word_of(const void* pointer) {
    return reinterpret_cast<std::uintptr_t>(pointer);
  }
  template <class T>
  const T* pointer() const {
    return reinterpret_cast<const T*>(payload_);
  }
  Storage storage() const { return static_cast<Storage>(header_ >> storage_shift); }
  std::uint32_t extra() const { return static_cast<std::uint32_t>(header_); }

  void retain() const noexcept {
    if (is_boxed()) {
      pointer<Object>()->retain();
    }
  }
  void release() const noexcept {
    if (is_boxed()) {
      pointer<Object>()->release();
    }
  }
  Item& assign(std::uint64_t payload, std::uint64_t header) noexcept {
    release();
    payload_ = payload;
    header_ = header;
    return *this;
  }

  std::uint64_t payload_ = 0;
  std::uint64_t header_ = 0;
};

}  // namespace pando
