#pragma once

#include <cstdint>
#include <vector>

#include "index/store/cuts.hpp"

/// The cuts of a whole table.
namespace pando::store {

/// The part of a document that lies in one block or below it.
struct Region {
  /// A run of siblings with their subtrees; or the one row whose value this is a part of.
  Row begin{};
  Row end{};
  bool in_value = false;
  /// For a part of a value that has no links, its bytes.
  std::string_view piece;
  /// The indexes of the regions that the block links to, in document order.
  std::vector<std::uint32_t> links;
  /// 0 with no links, else one more than the highest of them.
  std::uint32_t height = 0;
};

/// The regions, children before parents; the last is the whole document.
std::vector<Region> lay_out(const NodeTable& table, CutSeed seed = {});

}  // namespace pando::store
