#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>

#include "index/store/document.hpp"
#include "index/store/stored_tree.hpp"
#include "tests/support/seeds.hpp"
#include "xquery/model/callback.hpp"
#include "xquery/model/tree_builder.hpp"

/// Documents for the tests of the store.
namespace pando::store::test {

/// A tree with every kind of node, of about `nodes` nodes, some with long values.
TableRef random_document(std::uint64_t seed, std::size_t nodes);
/// Letters, some of several bytes, that compress about as prose does.
std::string random_text(std::uint64_t seed, std::size_t length);
/// `<list>text</list>`.
TableRef text_document(std::string_view text);
/// `<list>` with the children that `add_child` makes for 0, 1, 2...
TableRef list_document(std::size_t children, Callback<void(TreeBuilder&, std::size_t)> add_child);

bool same_tree(const NodeTable& left, const NodeTable& right);

/// Blocks in memory.
struct Blocks final : BlockSource {
  /// Gives the size of those that are new.
  std::size_t add(const EncodedDocument& document);
  std::optional<std::string> load(std::span<const Hash> wanted) override;
  /// It must not outlive these blocks.
  std::shared_ptr<const StoredTree> tree(const Hash& root, std::shared_ptr<const Cipher> key = {});
  TableRef decode(const Hash& root) { return decode_document(*tree(root)); }

  std::unordered_map<Hash, std::string> bytes;
  std::size_t loads = 0;
};

}  // namespace pando::store::test
