#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

/// The part of MessagePack that records and batches use: arrays, unsigned numbers, byte strings and
/// nil.
namespace pando {

/// Packed bytes are not what their reader expects.
struct Malformed : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Writes each value in its shortest form, so equal values give equal bytes.
class Packer {
public:
  /// The next `size` values are its members.
  Packer& array(std::size_t size);
  Packer& number(std::uint64_t value);
  Packer& bytes(std::string_view value);
  Packer& nil();
  /// An array with its members.
  Packer& numbers(std::span<const std::uint64_t> values);
  /// Values that are packed already.
  Packer& packed(std::string_view values) {
    packed_ += values;
    return *this;
  }

  std::size_t size() const { return packed_.size(); }
  void reserve(std::size_t bytes) { packed_.reserve(bytes); }
  std::string take() { return std::move(packed_); }

private:
  std::string packed_;
};

/// Reads one packed value a part at a time, in the order in which it was written. Every call throws
/// Malformed if something else comes. The strings point into the packed bytes.
class Unpacker {
public:
  explicit Unpacker(std::string_view packed);

  /// Enters an array and gives its size, which is no more than the count of packed bytes.
  std::size_t array();
  void array(std::size_t expected_size);
  std::uint64_t number();
  std::string_view bytes();
  /// Passes a nil if one comes next.
  bool nil();
  std::vector<std::uint64_t> numbers();
  bool at_end() const { return next_ == tokens_.size(); }

private:
  enum class Kind : std::uint8_t { array, number, bytes, nil };
  struct Token {
    Kind kind;
    std::uint32_t size;
    /// The number, or where the bytes start.
    std::uint64_t value;
  };
  struct Visitor;

  const Token& take(Kind kind);

  std::string_view packed_;
  std::vector<Token> tokens_;
  std::size_t next_ = 0;
};

}  // namespace pando
