#pragma once

#include <algorithm>
#include <span>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "xquery/model/sequence_type.hpp"

namespace pando::eval {

/// A node test as integers, for one table: a tag passes if its masked bits lie in a range.
struct TagFilter {
  std::uint32_t mask = 0;
  std::uint32_t first = 0;
  std::uint32_t span = 0;
  /// False if a tag that passes may still fail the test itself.
  bool exact = true;

  /// Resolves a test against a table's names. Attributes pass only if `attributes` is set, and then
  /// nothing else does.
  static TagFilter resolve(const NodeTest& test, bool attributes, const NameDictionary& names);

  bool passes(Tag tag) const { return (tag.bits & mask) - first <= span; }
  bool passes_nothing() const { return mask == 0; }

  static constexpr std::uint32_t group_size = 16;
  /// A bit for each of the next `group_size` rows before `end` that passes. It is for the short
  /// ranges on which a call of `scan_tags` would be wasted.
  std::uint32_t passing(std::span<const Tag> tags, Row from, Row end) const {
    const Tag* const group = tags.data() + index_of(from);
    const std::uint32_t count = std::min(end - from, group_size);
#ifdef __SSE2__
    if (span == 0 && index_of(from) + group_size <= tags.size()) [[likely]] {
      const auto four = [&](int at) {
        const __m128i row = _mm_loadu_si128(reinterpret_cast<const __m128i*>(group + at));
        return _mm_cmpeq_epi32(row & _mm_set1_epi32(static_cast<int>(mask)),
                               _mm_set1_epi32(static_cast<int>(first)));
      };
      const __m128i passed =
          _mm_packs_epi16(_mm_packs_epi32(four(0), four(4)), _mm_packs_epi32(four(8), four(12)));
      return static_cast<std::uint32_t>(_mm_movemask_epi8(passed)) & ((1U << count) - 1);
    }
#endif
    std::uint32_t bits = 0;
    for (std::uint32_t i = 0; i < count; ++i) {
      bits |= std::uint32_t{passes(group[i])} << i;
    }
    return bits;
  }
};

/// Up to 64 neighbouring rows, with a bit for each that passed.
struct TagHits {
  std::size_t base = 0;
  std::uint64_t bits = 0;
};

/// The first block of 64 rows from `from` on in which a tag passes; no bits if there is none.
using TagScan = TagHits (*)(const Tag* tags, std::size_t from, std::size_t end, TagFilter filter);

/// The versions of the scan that this processor can run: the portable one first, the widest last.
std::span<const TagScan> available_tag_scans();
extern const TagScan scan_tags;

}  // namespace pando::eval
