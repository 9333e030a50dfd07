#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "xquery/model/node_table.hpp"

namespace pando::store {

/// What a link says of the entries behind it. It lets a reader reach the n-th child, the n-th child
/// of some name, or a row, and pass over every other block.
struct Summary {
  /// A census counts up to this many names.
  static constexpr std::size_t census_limit = 16;

  /// The nodes at the top level, without attributes and namespaces.
  std::uint64_t children = 0;
  /// The nodes at all levels, and the bytes of their values.
  std::uint64_t rows = 0;
  std::uint64_t bytes = 0;
  /// How many of the children are elements of each name, in order of first appearance.
  std::vector<std::pair<QName, std::uint64_t>> census;
  /// There are too many names, and the census is empty.
  bool mixed = false;

  bool operator==(const Summary&) const = default;
};

/// Sums up the entries of one block as they pass, for its writer and for its reader alike.
class Tally {
public:
  void node(NodeKind kind, const QName& name) {
    ++summary_.rows;
    if (depth_ == 0 && kind < NodeKind::attribute) {
      ++summary_.children;
      if (kind == NodeKind::element) {
        count(name, 1);
      }
    }
  }
  void bytes(std::size_t size) { summary_.bytes += size; }
  void link(const Summary& linked);
  void descend() { ++depth_; }
  void ascend() { --depth_; }

  std::size_t depth() const { return depth_; }
  const Summary& summary() const { return summary_; }

private:
  void count(const QName& name, std::uint64_t elements);
  void give_up_census();

  Summary summary_;
  std::size_t depth_ = 0;
};

}  // namespace pando::store
