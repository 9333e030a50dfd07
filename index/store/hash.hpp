#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <cstring>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace pando::store {

/// A SHA-256 digest: the address of a block, and so of everything below it.
struct Hash {
  static constexpr std::size_t size = 32;

  /// The digest of the parts, end to end.
  static Hash of(std::initializer_list<std::string_view> parts);
  /// The inverse of `view`. Throws Damaged for any other length.
  static Hash from_bytes(std::string_view bytes);
  /// The inverse of `hex`; nothing for any other text.
  static std::optional<Hash> from_hex(std::string_view text);

  std::string_view view() const { return {reinterpret_cast<const char*>(bytes.data()), size}; }
  std::string hex() const;
  auto operator<=>(const Hash&) const = default;

  std::array<std::uint8_t, size> bytes{};
};

}  // namespace pando::store

template <>
struct std::hash<pando::store::Hash> {
  std::size_t operator()(const pando::store::Hash& hash) const {
    std::size_t word = 0;
    std::memcpy(&word, hash.bytes.data(), sizeof word);
    return word;
  }
};
