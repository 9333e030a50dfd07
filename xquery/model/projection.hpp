#pragma once

#include <cstdint>
#include <vector>

#include "xquery/model/sequence_type.hpp"
#include "xquery/model/tree_pattern.hpp"

namespace pando {

/// The parts of any document that one query can reach, as a tree of downward steps (Marian and
/// Siméon, 2003). The query has the same result on a document that lacks other parts, so long as
/// each element that a step selects keeps its attributes, its namespaces and its position.
struct Projection {
  /// An external variable that a node of a guard must equal.
  struct Parameter {
    std::uint32_t node = 0;
    QName variable;
  };

  struct Step {
    NameTest name;
    /// The positions that it selects, among the child elements that match `name`.
    std::uint64_t first = 1;
    std::uint64_t last = UINT64_MAX;
    /// Whether all that lies below is needed.
    bool whole = false;
    /// The indexes of the steps that start from what it selects.
    std::vector<std::uint32_t> next;
    /// Whether it selects at any depth; and whether one of its next steps does.
    bool deep = false;
    bool is_searched = false;
    /// This step has no use for an element that does not match this.
    TreePattern guard;
    std::vector<Parameter> parameters;

    /// Whether a part that is needed may lie anywhere below.
    bool is_open() const { return whole || is_searched; }
  };

  bool whole() const { return steps.front().is_open(); }
  /// With the guards narrowed by the values that some variables have.
  Projection bound(const std::vector<std::pair<QName, std::string>>& variables) const;
  /// Adds what another query can reach.
  void include(const Projection& other);

  /// The first selects the root. By default the whole document is needed.
  std::vector<Step> steps{{.whole = true}};
};

}  // namespace pando
