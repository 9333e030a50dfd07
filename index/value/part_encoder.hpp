#pragma once

#include "index/store/document.hpp"
#include "index/value/part.hpp"

namespace pando::store {

/// The blocks that `encode_document` would give for the tree's table, but for those of stored trees
/// that `is_shared` with the place where it is going. Raises XPDY0130 past a document's limits.
EncodedDocument encode_tree(const TreeNode& root, const Cipher* cipher,
                            Callback<bool(const StoredTree&)> is_shared);

}  // namespace pando::store
