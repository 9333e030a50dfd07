#include "xquery/eval/tag_filter.hpp"

#include <algorithm>
#include <vector>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace pando::eval {
namespace {

constexpr std::size_t block_rows = 64;
constexpr TagFilter nothing{.first = 1};

std::uint64_t passing(const Tag* tags, std::size_t from, std::size_t count, TagFilter filter) {
  std::uint64_t bits = 0;
  for (std::size_t i = from; i < count; ++i) {
    bits |= std::uint64_t{filter.passes(tags[i])} << i;
  }
  return bits;
}

TagHits scan_portable(const Tag* tags, std::size_t from, std::size_t end, TagFilter filter) {
  for (; from < end; from += block_rows) {
    if (const std::uint64_t bits =
            passing(tags + from, 0, std::min(block_rows, end - from), filter)) {
      return {from, bits};
    }
  }
  return {};
}

#if defined(__x86_64__)

[[gnu::target("avx2")]] TagHits scan_avx2(const Tag* tags, std::size_t from, std::size_t end,
                                          TagFilter filter) {
  const __m256i mask = _mm256_set1_epi32(static_cast<int>(filter.mask));
  const __m256i first = _mm256_set1_epi32(static_cast<int>(filter.first));
  const __m256i span = _mm256_set1_epi32(static_cast<int>(filter.span));
  for (; from < end; from += block_rows) {
    const std::size_t count = std::min(block_rows, end - from);
    std::uint64_t bits = 0;
    std::size_t i = 0;
    for (; i + 8 <= count; i += 8) {
      const __m256i row = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(tags + from + i));
      const __m256i offset = _mm256_sub_epi32(_mm256_and_si256(row, mask), first);
      // AVX2 has no unsigned comparison: x <= y is min(x, y) == x.
      const __m256i passed = _mm256_cmpeq_epi32(_mm256_min_epu32(offset, span), offset);
      bits |= static_cast<std::uint64_t>(_mm256_movemask_ps(_mm256_castsi256_ps(passed))) << i;
    }
    bits |= passing(tags + from, i, count, filter);
    if (bits != 0) {
      return {from, bits};
    }
  }
  return {};
}

[[gnu::target("avx512f")]] TagHits scan_avx512(const Tag* tags, std::size_t from, std::size_t end,
                                               TagFilter filter) {
  const __m512i mask = _mm512_set1_epi32(static_cast<int>(filter.mask));
  const __m512i first = _mm512_set1_epi32(static_cast<int>(filter.first));
  const __m512i span = _mm512_set1_epi32(static_cast<int>(filter.span));
  for (; from < end; from += block_rows) {
    const std::size_t count = std::min(block_rows, end - from);
    const std::uint64_t present = ~std::uint64_t{0} >> (block_rows - count);
    std::uint64_t bits = 0;
    for (std::size_t i = 0; i < count; i += 16) {
      const auto lanes = static_cast<__mmask16>(present >> i);
      const __m512i row = _mm512_maskz_loadu_epi32(lanes, tags + from + i);
      const __m512i offset = _mm512_sub_epi32(_mm512_and_si512(row, mask), first);
      bits |= static_cast<std::uint64_t>(_mm512_mask_cmple_epu32_mask(lanes, offset, span)) << i;
    }
    if (bits != 0) {
      return {from, bits};
    }
  }
  return {};
}

#endif

}  // namespace

TagFilter TagFilter::resolve(const NodeTest& test, bool attributes, const NameDictionary& names) {
  const NodeKind kind = test.kind.value_or(attributes ? NodeKind::attribute : NodeKind::document);
  if (kind == NodeKind::namespace_ || (kind == NodeKind::attribute) != attributes) {
    return nothing;
  }
  TagFilter filter{Tag::kind_mask, Tag::of(kind).bits};
  if (!test.kind && !attributes) {
    filter.span = Tag::of(NodeKind::processing_instruction).bits;
  }
  filter.exact = !test.annotation && !test.of_document_element;
  if (test.name.any() || test.of_document_element) {
    return filter;
  }

  std::uint32_t lowest = 0;
  std::uint32_t highest = 0;
  std::uint32_t matches = 0;
  for (std::uint32_t id = 1; id <= names.entries().size(); ++id) {
    if (test.name.matches(names[NameId{id}])) {
      lowest = matches++ == 0 ? id : lowest;
      highest = id;
    }
  }
  filter.mask |= Tag::name_mask;
  filter.first |= lowest;
  filter.span = highest - lowest;
  filter.exact = filter.exact && filter.span + 1 == matches;
  return matches == 0 ? nothing : filter;
}

std::span<const TagScan> available_tag_scans() {
  static const std::vector<TagScan> scans = [] {
    std::vector<TagScan> found{scan_portable};
#if defined(__x86_64__)
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2")) {
      found.push_back(scan_avx2);
    }
    if (__builtin_cpu_supports("avx512f")) {
      found.push_back(scan_avx512);
    }
#endif
    return found;
  }();
  return scans;
}

const TagScan scan_tags = available_tag_scans().back();

}  // namespace pando::eval
