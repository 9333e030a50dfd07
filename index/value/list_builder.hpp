#pragma once

#include "index/value/part.hpp"

namespace pando::store {

/// Builds a node's list, cut as `lay_out` would cut it, from single nodes and from ranges of other
/// lists. It joins adjacent text. A range costs a few runs at each level, whatever its length: once
/// a cut falls where the old list had one, the old runs that follow are taken unopened.
class ListBuilder {
public:
  explicit ListBuilder(CutSeed seed = {}) : seed_(seed) {}

  void add(NodeRef node);
  /// The nodes of a list whose rows, counted from its start, are from `from` to before `to`.
  void copy(const Parts& list, std::uint64_t from, std::uint64_t to);
  Parts finish() &&;

private:
  friend NodeRef make_leaf(Label label, std::string_view value, CutSeed seed);

  /// The run that is being filled with entries of one level. Those of level 0 are nodes.
  struct Level {
    RunCutter cutter;
    Parts open;
  };

  void copy(const Parts& list, std::size_t level, std::uint64_t at, std::uint64_t from,
            std::uint64_t to);
  bool is_at_cut(std::size_t level);
  void flush_text();
  void push(std::size_t level, PartRef part);
  void close_run(std::size_t level);

  CutSeed seed_;
  std::vector<Level> levels_;
  /// The text nodes at the end, which are to become one.
  std::vector<NodeRef> texts_;
};

/// A node of a kind that has a value, of any length.
NodeRef make_leaf(Label label, std::string_view value, CutSeed seed = {});

}  // namespace pando::store
