#include "xquery/formats/utf16.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include <unicode/utf16.h>
#include <unicode/utf8.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace pando {
namespace {

#ifdef __SSE2__

__m128i load(const void* from) {
  return _mm_loadu_si128(static_cast<const __m128i*>(from));
}

/// Converts leading ASCII, and says how much. It may write past that, but not past `size`.
std::size_t widen_ascii(const char* bytes, std::size_t size, char16_t* out) {
  std::size_t at = 0;
  for (; at + 16 <= size; at += 16) {
    const __m128i block = load(bytes + at);
    auto* const target = reinterpret_cast<__m128i*>(out + at);
    _mm_storeu_si128(target, _mm_unpacklo_epi8(block, _mm_setzero_si128()));
    _mm_storeu_si128(target + 1, _mm_unpackhi_epi8(block, _mm_setzero_si128()));
    if (const auto high = static_cast<unsigned>(_mm_movemask_epi8(block))) {
      return at + static_cast<std::size_t>(std::countr_zero(high));
    }
  }
  return at;
}

std::size_t narrow_ascii(const char16_t* units, std::size_t size, char* out) {
  std::size_t at = 0;
  for (; at + 8 <= size; at += 8) {
    const __m128i block = load(units + at);
    _mm_storel_epi64(reinterpret_cast<__m128i*>(out + at), _mm_packus_epi16(block, block));
    const __m128i ascii = _mm_cmpeq_epi16(_mm_srli_epi16(block, 7), _mm_setzero_si128());
    if (const auto mask = static_cast<unsigned>(_mm_movemask_epi8(ascii)); mask != 0xFFFF) {
      return at + static_cast<std::size_t>(std::countr_one(mask) / 2);
    }
  }
  return at;
}

/// Counts in the whole vectors at the front of `units`, and removes them.
std::size_t count_in_vectors(std::u16string_view& units, char16_t wanted) {
  const __m128i pattern = _mm_set1_epi16(static_cast<short>(wanted));
  __m128i sums = _mm_setzero_si128();
  const char16_t* const end = units.data() + units.size() / 16 * 16;
  for (const char16_t* at = units.data(); at != end; at += 16) {
    const __m128i hits =
        _mm_packs_epi16(_mm_cmpeq_epi16(load(at), pattern), _mm_cmpeq_epi16(load(at + 8), pattern));
    sums = _mm_add_epi64(sums, _mm_sad_epu8(hits & _mm_set1_epi8(1), _mm_setzero_si128()));
  }
  units.remove_prefix(units.size() / 16 * 16);
  const auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(sums);
  return halves[0] + halves[1];
}

#else

std::size_t widen_ascii(const char*, std::size_t, char16_t*) {
  return 0;
}
std::size_t narrow_ascii(const char16_t*, std::size_t, char*) {
  return 0;
}
std::size_t count_in_vectors(std::u16string_view&, char16_t) {
  return 0;
}

#endif

}  // namespace

void widen(std::string_view& bytes, char16_t*& out) {
  const char* const data = bytes.data();
  const std::size_t size = bytes.size();
  char16_t* const units = out;
  std::size_t at = 0;
  std::size_t written = 0;
  while (at < size) {
    std::size_t next = at;
    UChar32 character = 0;
    U8_NEXT(data, next, size, character);
    if (character < 0) {
      break;
    }
    U16_APPEND_UNSAFE(units, written, character);
    const std::size_t run =
        character < 0x80 ? widen_ascii(data + next, size - next, units + written) : 0;
    at = next + run;
    written += run;
  }
  bytes.remove_prefix(at);
  out += written;
}

char* narrow(std::u16string_view units, char* out) {
  const std::size_t size = units.size();
  std::size_t at = narrow_ascii(units.data(), size, out);
  std::size_t written = at;
  while (at < size) {
    if (units[at] >= 0x80) {
      UChar32 character = 0;
      U16_NEXT_OR_FFFD(units, at, size, character);
      U8_APPEND_UNSAFE(out, written, character);
      continue;
    }
    out[written++] = static_cast<char>(units[at++]);
    const std::size_t run = narrow_ascii(units.data() + at, size - at, out + written);
    at += run;
    written += run;
  }
  return out + written;
}

std::u16string to_utf16(std::string_view text) {
  std::u16string units(text.size(), u'\0');
  char16_t* end = units.data();
  widen(text, end);
  units.resize(static_cast<std::size_t>(end - units.data()));
  return units;
}

std::string to_utf8(std::u16string_view units) {
  std::string text(3 * units.size(), '\0');
  text.resize(static_cast<std::size_t>(narrow(units, text.data()) - text.data()));
  return text;
}

std::size_t count_line_feeds(std::u16string_view units) {
  const std::size_t count = count_in_vectors(units, u'\n');
  return count + static_cast<std::size_t>(std::ranges::count(units, u'\n'));
}

}  // namespace pando
