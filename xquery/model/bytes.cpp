#include "xquery/model/bytes.hpp"

#include <algorithm>
#include <bit>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace pando {

std::size_t find_text(std::string_view text, std::string_view part) {
  // Each place that looks right costs up to the length of the part, so a long one is left to libc.
  constexpr std::size_t longest_scanned = 32;
  if (part.size() > text.size()) {
    return std::string_view::npos;
  }
  if (part.size() > longest_scanned) {
    const void* found = memmem(text.data(), text.size(), part.data(), part.size());
    return found ? static_cast<const char*>(found) - text.data() : std::string_view::npos;
  }
#ifdef __SSE2__
  // Tests sixteen places at a time for the part's first and last bytes.
  const std::size_t places = text.size() - part.size() + 1;
  if (places >= 16 && !part.empty()) {
    const auto equal = [&text](std::size_t at, char byte) {
      return _mm_cmpeq_epi8(_mm_loadu_si128(reinterpret_cast<const __m128i*>(text.data() + at)),
                            _mm_set1_epi8(byte));
    };
    for (std::size_t at = 0; at < places; at += 16) {
      at = std::min(at, places - 16);
      const __m128i likely = equal(at, part.front()) & equal(at + part.size() - 1, part.back());
      for (unsigned bits = _mm_movemask_epi8(likely); bits != 0; bits &= bits - 1) {
        const std::size_t place = at + std::countr_zero(bits);
        if (std::equal(part.begin(), part.end(), text.data() + place,
                       [](char a, char b) { return a == b; })) {
          return place;
        }
      }
    }
    return std::string_view::npos;
  }
#endif
  return text.find(part);
}

}  // namespace pando
