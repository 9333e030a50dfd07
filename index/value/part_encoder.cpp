#include "index/value/part_encoder.hpp"

#include <unordered_set>

#include "index/store/failure.hpp"
#include "index/store/records.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"

namespace pando::store {
namespace {

class PartEncoder {
public:
  PartEncoder(const Cipher* cipher, Callback<bool(const StoredTree&)> is_shared)
      : cipher_(cipher), is_shared_(is_shared) {}

  EncodedDocument encode(const TreeNode& root) && {
    const Hash hash = encode_block({NodeRef(&root)}, {});
    return {hash, std::move(blocks_)};
  }

private:
  Hash encode_block(const Parts& entries, std::string_view piece) {
    ContentWriter writer(names_);
    std::vector<Hash> children;
    if (!piece.empty()) {
      writer.piece(piece);
    }
    write(entries, writer, children);
    Block block = pack_block(children, writer.content(), cipher_);
    const Hash hash = block.hash;
    if (seen_.insert(hash).second) {
      blocks_.push_back(std::move(block));
    }
    return hash;
  }

  void write(const Parts& entries, ContentWriter& writer, std::vector<Hash>& children) {
    check_stack();
    for (const PartRef& part : entries) {
      if (const Run* run = part->run()) {
        writer.link(run->summary());
        children.push_back(hash_of(*run));
        continue;
      }
      const TreeNode& node = *part->node();
      const Tag tag =
          Tag::of(node.kind(), names_.intern(node.label().name), node.label().annotation);
      if (!node.is_container() && node.entries().empty()) {
        writer.leaf(tag, node.short_value());
        continue;
      }
      node.is_container() ? writer.open(tag) : writer.open_long_value(tag);
      write(node.entries(), writer, children);
      writer.close();
    }
  }

  Hash hash_of(const Run& run) {
    if (run.stored_in() == nullptr) {
      return encode_block(run.entries(), run.piece());
    }
    if (!is_shared_(*run.stored_in())) {
      copy_blocks(*run.stored_in(), run.hash());
    }
    return run.hash();
  }

  void copy_blocks(const StoredTree& tree, const Hash& top) {
    walk_blocks(top, [&](const Hash& hash) -> std::optional<std::string_view> {
      if (!seen_.insert(hash).second) {
        return std::nullopt;
      }
      std::optional<std::string> bytes = tree.blocks->load({&hash, 1});
      if (!bytes || !is_sound(hash, *bytes)) {
        throw Damaged(fmt::format("{} is damaged: block {} is lost", tree.name, hash.hex()));
      }
      return blocks_.emplace_back(Block{hash, std::move(*bytes)}).bytes;
    });
  }

  const Cipher* cipher_;
  Callback<bool(const StoredTree&)> is_shared_;
  NameDictionary names_;
  std::vector<Block> blocks_;
  std::unordered_set<Hash> seen_;
};

}  // namespace

EncodedDocument encode_tree(const TreeNode& root, const Cipher* cipher,
                            Callback<bool(const StoredTree&)> is_shared) {
  if (root.rows() > limits::document_nodes || root.bytes() > limits::document_text_bytes) {
    raise("XPDY0130", "a document has more than {} nodes or {} bytes of text",
          limits::document_nodes, limits::document_text_bytes);
  }
  return PartEncoder(cipher, is_shared).encode(root);
}

}  // namespace pando::store
