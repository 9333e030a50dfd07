#pragma once

#include "index/views/embedding.hpp"

/// Equivalent rewritings of a query over views. Nodes are those of the query's Forest.
namespace pando::views {

/// A view, embedded in the query. The columns of any uses that have the same node are joined by id.
struct Use {
  /// The node of one of the view's trees.
  std::uint32_t root_of(std::uint32_t tree) const;

  const View* view = nullptr;
  const Forest* forest = nullptr;
  Embedding nodes;
  Size size;
};

/// What the query asks beyond the views.
struct Step {
  enum class Kind : std::uint8_t {
    /// From the subtree of `node`, along the whole branch of its child `other`.
    navigate,
    /// The tests of `node`: all, or those of its value.
    test_node,
    test_value,
    /// What `node` is to `other`.
    same_value,
    ancestor,
    parent,
  };

  Kind kind{};
  std::uint32_t node = 0;
  std::uint32_t other = 0;

  bool operator==(const Step&) const = default;
};

struct Rewriting {
  /// What the uses keep of each node; nothing if none has it.
  std::vector<std::optional<Aspect>> kept(const Forest& query) const;
  /// The nodes whose ids a navigation gives: those of its branch that are in any column.
  std::vector<std::uint32_t> filled_by(const Step& navigation, const Forest& query) const;
  /// What reading its views costs, in bytes.
  std::uint64_t cost() const;

  std::vector<Use> uses;
  std::vector<Step> steps;
};

/// The cheapest that it finds in a bounded number of steps, a few milliseconds' worth. It is
/// minimal: without any one of its uses or steps, it could not be shown to equal the query.
std::optional<Rewriting> rewrite(const Forest& query, std::vector<Use> uses);

}  // namespace pando::views
