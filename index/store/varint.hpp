#pragma once

#include <cstdint>
#include <string>
#include <string_view>

/// Numbers in seven bits a byte, the least significant first.
namespace pando::store {

inline void append_varint(std::string& bytes, std::uint64_t number) {
  for (; number >= 0x80; number >>= 7) {
    bytes.push_back(static_cast<char>(number | 0x80));
  }
  bytes.push_back(static_cast<char>(number));
}

/// `raise_damaged` must throw.
inline std::uint64_t take_varint(std::string_view& bytes, void (&raise_damaged)()) {
  std::uint64_t number = 0;
  for (unsigned shift = 0; shift < 64 && !bytes.empty(); shift += 7) {
    const auto byte = static_cast<unsigned char>(bytes.front());
    bytes.remove_prefix(1);
    number |= std::uint64_t{byte & 0x7FU} << shift;
    if (byte < 0x80) {
      return number;
    }
  }
  raise_damaged();
  return 0;
}

}  // namespace pando::store
