#include "xquery/model/binary.hpp"

#include <array>
#include <cstdint>

#include "xquery/model/memory_budget.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

constexpr std::string_view hex_digits = "0123456789ABCDEF";
constexpr std::string_view base64_digits =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// The value of each byte as a digit, or -1.
using DigitValues = std::array<std::int8_t, 256>;

constexpr DigitValues values_of(std::initializer_list<std::string_view> alphabets) {
  DigitValues values{};
  values.fill(-1);
  for (const std::string_view alphabet : alphabets) {
    for (std::size_t i = 0; i < alphabet.size(); ++i) {
      values[alphabet[i]] = static_cast<std::int8_t>(i);
    }
  }
  return values;
}

constexpr DigitValues hex_values = values_of({hex_digits, "0123456789abcdef"});
constexpr DigitValues base64_values = values_of({base64_digits});

/// Regroups a stream of bits.
class BitQueue {
public:
  int size() const { return size_; }
  void push(unsigned bits, int count) {
    bits_ = bits_ << count | bits;
    size_ += count;
  }
  unsigned pop(int count) {
    size_ -= count;
    return bits_ >> size_ & ((1U << count) - 1);
  }

private:
  unsigned bits_ = 0;
  int size_ = 0;
};

}  // namespace

std::optional<std::string> parse_hex(std::string_view text) {
  if (text.size() % 2 != 0) {
    return std::nullopt;
  }
  std::string bytes(text.size() / 2, '\0');
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const int high = hex_values[static_cast<unsigned char>(text[2 * i])];
    const int low = hex_values[static_cast<unsigned char>(text[2 * i + 1])];
    if (high < 0 || low < 0) {
      return std::nullopt;
    }
    bytes[i] = static_cast<char>(high << 4 | low);
  }
  return bytes;
}

std::optional<std::string> parse_base64(std::string_view text) {
  std::string bytes;
  BitQueue bits;
  std::size_t padding = 0;
  for (const unsigned char c : text) {
    if (c == '=') {
      ++padding;
    } else if (base64_values[c] >= 0 && padding == 0) {
      bits.push(base64_values[c], 6);
    } else if (!is_space(c)) {
      return std::nullopt;
    }
    if (bits.size() >= 8) {
      bytes += static_cast<char>(bits.pop(8));
    }
  }
  // Each `=` stands for two spare bits, which must be zero.
  const int spare = bits.size();
  if (padding > 2 || spare != 2 * static_cast<int>(padding) || bits.pop(spare) != 0) {
    return std::nullopt;
  }
  return bytes;
}

void append_hex(std::string& out, std::string_view bytes) {
  MemoryBudget::require(2 * bytes.size());
  for (const unsigned char byte : bytes) {
    out += hex_digits[byte >> 4];
    out += hex_digits[byte & 0xF];
  }
}

void append_base64(std::string& out, std::string_view bytes) {
  MemoryBudget::require(bytes.size() / 3 * 4);
  BitQueue bits;
  for (const unsigned char byte : bytes) {
    bits.push(byte, 8);
    while (bits.size() >= 6) {
      out += base64_digits[bits.pop(6)];
    }
  }
  if (const int spare = bits.size(); spare > 0) {
    bits.push(0, 6 - spare);
    out += base64_digits[bits.pop(6)];
    out.append((6 - spare) / 2, '=');
  }
}

}  // namespace pando
