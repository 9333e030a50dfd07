#pragma once

#include <optional>

#include "xquery/model/tree_pattern.hpp"
#include "xquery/syntax/ast.hpp"

namespace pando::ast {

/// Tree patterns whose values and words are known only as the query runs.
struct PatternPlan {
  /// More values than this are no condition.
  static constexpr std::size_t most_values = 4096;

  struct Probe {
    enum class Test : std::uint8_t { general, value, word };

    std::uint32_t pattern = 0;
    std::uint32_t node = 0;
    Test test{};
    /// It uses nothing of the document.
    const Expr* expr = nullptr;
  };

  /// `atoms_of` gives the value of the probe at an index; nothing if that is not to be had. There
  /// is no pattern if any would be vague.
  std::vector<TreePattern> bind(Callback<std::optional<Sequence>(std::size_t)> atoms_of) const;

  /// Alternatives. With none, nothing is known.
  std::vector<TreePattern> patterns;
  std::vector<Probe> probes;
};

}  // namespace pando::ast
