#include "index/store/cuts.hpp"

#include <algorithm>
#include <array>

#include "index/store/cipher.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::store {

CutSeed cut_seed_of(const Cipher* cipher) {
  return CutSeed{cipher != nullptr ? cipher->cut_seed() : 0};
}

std::size_t piece_length(std::string_view value, CutSeed seed) {
  static constexpr auto gear = [] {
    std::array<std::uint64_t, 256> table{};
    for (std::uint64_t byte = 0; byte < table.size(); ++byte) {
      table[byte] = mix(mix(byte, 0), 0);
    }
    return table;
  }();
  const std::uint64_t mark = static_cast<std::uint64_t>(seed) >> (64 - cut_bits);
  const std::size_t limit = std::min(value.size(), longest_run);
  std::size_t length = std::min(value.size(), least_run - 64);
  std::uint64_t window = 0;
  while (length < limit && (length < least_run || window >> (64 - cut_bits) != mark)) {
    window = (window << 1) + gear[static_cast<unsigned char>(value[length++])];
  }
  while (length < value.size() && is_continuation(value[length])) {
    ++length;
  }
  return length;
}

}  // namespace pando::store
