#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

/// A quick hash that is no defence against forgery. The cuts of blocks, index terms, checksums and
/// the keys of the path index depend on it, so it is part of the stored format.
namespace pando {

static_assert(std::endian::native == std::endian::little);

/// The two halves of a 128-bit product, folded together.
constexpr std::uint64_t mix(std::uint64_t left, std::uint64_t right) {
  __extension__ using Wide = unsigned __int128;
  // The fractional digits of pi and of e, so that zero is no special input.
  const Wide product = Wide{left ^ 0x243F6A8885A308D3} * (right ^ 0xB7E151628AED2A6B);
  return static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64);
}

inline std::uint64_t fingerprint(std::string_view bytes, std::uint64_t seed = 0) {
  std::uint64_t state = seed + bytes.size();
  const char* at = bytes.data();
  const char* const end = at + bytes.size();
  std::uint64_t words[2];
  for (; end - at >= 16; at += 16) {
    std::memcpy(words, at, 16);
    state = mix(words[0], words[1] ^ state);
  }
  std::uint64_t first = 0;
  if (end - at >= 8) {
    std::memcpy(&first, at, 8);
    at += 8;
  }
  std::uint64_t last = 0;
  for (; at != end; ++at) {
    last = last << 8 | static_cast<unsigned char>(*at);
  }
  return mix(first, last ^ state);
}

}  // namespace pando
