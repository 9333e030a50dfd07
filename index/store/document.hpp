#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "index/store/block.hpp"
#include "xquery/model/callback.hpp"
#include "xquery/model/node_table.hpp"

/// A document as a Merkle tree of blocks, and back. Neither way needs a database.
namespace pando::store {

struct EncodedDocument {
  /// Equal for equal content, whatever its name or history.
  Hash root;
  /// Each distinct block once, children before parents. Those that a store has may be left out.
  std::vector<Block> blocks;
  /// What was encoded, if it is at hand: it saves a store from rebuilding its table.
  TableRef table;
};

/// Stores some blocks of a huge document ahead of the others, so that not all are held at once.
using BlockStash = std::function<void(std::span<const Block>)>;

/// `threads` is 0 for one a core. The blocks that go to `stash` are left out of the result.
EncodedDocument encode_document(TableRef table, unsigned threads = 0, const BlockStash& stash = {});

/// Gives the bytes of a block, or nothing if it has none.
using BlockLoader = Callback<std::optional<std::string>(const Hash&)>;

/// Builds the table of the document stored under `name`. It trusts nothing that it loads, and
/// throws Damaged, with the name, at the first fault.
TableRef decode_document(const Hash& root, BlockLoader load, const std::string& name);

}  // namespace pando::store
