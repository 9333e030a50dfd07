#pragma once

#include <span>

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
