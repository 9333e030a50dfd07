#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "index/store/block.hpp"
#include "xquery/model/node_table.hpp"

namespace pando {
struct Projection;
namespace structure {
struct Digest;
using DigestRef = std::shared_ptr<const Digest>;
}  // namespace structure
}  // namespace pando

/// A document as a Merkle tree of blocks, and back. Neither way needs a database.
namespace pando::store {

class Donor;
struct StoredTree;

struct EncodedDocument {
  /// Equal for equal content, whatever its name or history.
  Hash root;
  /// Each distinct block once, children before parents. Those that a store has may be left out.
  std::vector<Block> blocks;
  /// What was encoded, if it is at hand: it saves a store from rebuilding its table.
  TableRef table;
  /// Whether every block that is left out is one of the version that this replaces.
  bool is_edit = false;
  /// Its entries for the index lists. Without them it is stored unindexed.
  structure::DigestRef digest;
};

/// Stores some blocks of a huge document ahead of the others, so that not all are held at once.
using BlockStash = std::function<void(std::span<const Block>)>;

struct Encoding {
  const Cipher* cipher = nullptr;
  /// 0 for one a core.
  unsigned threads = 0;
  /// The blocks that go here are left out of the result.
  BlockStash stash;
  /// Peers make their own.
  bool with_digest = true;
};

EncodedDocument encode_document(TableRef table, const Encoding& encoding = {});

/// Where the rows of a table with parts left out lie in the whole document.
class RowMap {
public:
  /// From this row of the table on, until the next call, rows are those from `whole` on.
  void resume(Row row, std::uint64_t whole) { resumptions_.push_back({row, whole}); }
  std::uint64_t operator()(Row row) const;
  bool is_identity() const { return resumptions_.empty(); }

private:
  struct Resumption {
    Row row;
    std::uint64_t whole;
  };
  std::vector<Resumption> resumptions_;
};

struct DecodedDocument {
  TableRef table;
  RowMap rows;
};

/// Builds a table from the blocks that a projection needs; comments and empty elements stand in for
/// the others. It trusts nothing that it loads, and throws Damaged, with the name, at the first
/// fault.
DecodedDocument decode_document(const StoredTree& tree, NodeTable::Origin origin,
                                const Projection& projection);
/// The whole document, under the tree's name.
TableRef decode_document(const StoredTree& tree, const Donor* donor = nullptr);

/// Some bytes that are no XML, as the one block that a hidden name is bound to.
EncodedDocument encode_record(std::string_view bytes);

}  // namespace pando::store
