#include "index/store/stored_tree.hpp"

#include "index/store/failure.hpp"

namespace pando::store {

LoadedBlock::LoadedBlock(const StoredTree& tree, std::span<const Hash> wanted,
                         const Summary* link) {
  const Hash& hash = wanted.front();
  const std::optional<std::string> bytes = tree.blocks->load(wanted);
  if (!bytes) {
    throw Damaged("block " + hash.hex() + " is missing");
  }
  block_ = unpack_block(hash, *bytes, tree.cipher.get());
  try {
    content_ = Content::read(block_.content);
  } catch (const Damaged& fault) {
    throw Damaged("block " + hash.hex() + ": " + fault.what());
  }
  if (content_.links.size() != block_.children.size()) {
    throw Damaged("block " + hash.hex() + " has not one child for each link");
  }
  if (link != nullptr && content_.summary != *link) {
    throw Damaged("block " + hash.hex() + " is not what its parent says");
  }
}

}  // namespace pando::store
