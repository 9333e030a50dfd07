#pragma once

#include <unordered_map>

#include "index/store/stored_tree.hpp"
#include "xquery/model/callback.hpp"
#include "xquery/model/node.hpp"

namespace pando::store {

/// The table of an earlier version of a document. What a later version shares with it is copied
/// from its columns, which is several times as quick as decoding the blocks.
class Donor {
public:
  /// `has_children` spares it the loading of the leaves. Throws Damaged.
  Donor(TableRef table, const StoredTree& tree, Callback<bool(const Hash&)> has_children);

  /// The first of the siblings that a block holds; no node if they cannot be copied from here.
  Node start_of(const Hash& block) const;

private:
  TableRef table_;
  std::unordered_map<Hash, Row> starts_;
};

}  // namespace pando::store
