#pragma once

#include <cstdint>
#include <vector>

#include "xquery/model/sequence_type.hpp"

namespace pando {

/// The parts of any document that one query can reach, as a tree of child steps (Marian and Siméon,
/// 2003). The query has the same result on a document that lacks other parts, so long as each
/// element that a step selects keeps its attributes, its namespaces and its position.
struct Projection {
  struct Step {
    NameTest name;
    /// The positions that it selects, among the child elements that match `name`.
    std::uint64_t first = 1;
    std::uint64_t last = UINT64_MAX;
    /// Whether all that lies below is needed.
    bool whole = false;
    /// The indexes of the steps that start from what it selects.
    std::vector<std::uint32_t> next;
  };

  bool whole() const { return steps.front().whole; }

  /// The first selects the root. By default the whole document is needed.
  std::vector<Step> steps{{.whole = true}};
};

}  // namespace pando
