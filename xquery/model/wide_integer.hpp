#pragma once

#include <array>
#include <cstdint>
#include <limits>

namespace pando {

/// Holds any product of two 64-bit integers.
__extension__ using Int128 = __int128;

constexpr bool fits_64_bits(Int128 value) {
  return value == static_cast<std::int64_t>(value);
}

/// The quotient rounded toward negative infinity, for a positive divisor.
template <class Integer>
constexpr Integer floor_divide(Integer dividend, std::int64_t divisor) {
  return dividend / divisor - (dividend % divisor < 0 ? 1 : 0);
}

/// The remainder that goes with floor_divide: never negative.
template <class Integer>
constexpr std::int64_t floor_modulo(Integer dividend, std::int64_t divisor) {
  const auto remainder = static_cast<std::int64_t>(dividend % divisor);
  return remainder < 0 ? remainder + divisor : remainder;
}

/// Every power of ten that 64 bits hold.
inline constexpr auto powers_of_ten = [] {
  std::array<std::int64_t, std::numeric_limits<std::int64_t>::digits10 + 1> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) {
    powers[i] = powers[i - 1] * 10;
  }
  return powers;
}();

}  // namespace pando
