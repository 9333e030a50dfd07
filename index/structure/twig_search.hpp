#pragma once

#include <deque>

#include "index/structure/segment.hpp"
#include "xquery/model/tree_pattern.hpp"
#include "xquery/model/twig_stack.hpp"

namespace pando::structure {

/// A tree pattern in terms of index lists. A wildcard has no list, so it becomes a longer edge.
struct Twig {
  /// A document meets it where it has any of the terms.
  using Choice = std::vector<Term>;

  struct Node {
    TwigEdge edge;
    /// A name, or a word.
    Choice terms;
    std::vector<Choice> values;
  };

  explicit Twig(const TreePattern& pattern);

  /// The root has no list and is left out, so the node at index i has the number i + 1.
  std::vector<Node> nodes;
};

/// Finds the documents of a segment that match a twig. The lists skip to the documents that all of
/// them have, and TwigStack joins the regions of each of those.
class TwigSearch {
public:
  TwigSearch(const Segment& segment, const Twig& twig);

  /// The length of the shortest list.
  std::uint32_t at_most() const { return lists_[by_length_.front()].size(); }
  /// The first that matches among those from `first` to before `end`; else `no_document`. Each call
  /// must start after the result of the last.
  Ordinal find(Ordinal first, Ordinal end);

private:
  void open(const Segment& segment, const Twig::Choice& terms);
  bool matches();

  const Twig& twig_;
  /// For each node: its own list, and then those of its values.
  std::vector<PostingCursor> lists_;
  std::vector<std::size_t> by_length_;
  std::deque<std::string> unions_;

  std::vector<std::vector<NodeRegion>> regions_;
  std::vector<RegionList> streams_;
  TwigStack stack_;
};

}  // namespace pando::structure
