#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "index/store/block.hpp"
#include "index/store/content.hpp"

namespace pando::store {

/// Where blocks are loaded from. Any thread may use it.
class BlockSource {
public:
  virtual ~BlockSource() = default;

  /// The bytes of the first of `wanted`, or nothing if it is lost. The others will be asked for
  /// next, so a source that is far away brings them along.
  virtual std::optional<std::string> load(std::span<const Hash> wanted) = 0;
  /// For a block that has proved damaged: a copy from elsewhere, if there is such a place.
  virtual std::optional<std::string> reload(const Hash& hash) { return load({&hash, 1}); }
};

/// All that it takes to read one version of a document.
struct StoredTree {
  Hash root;
  std::shared_ptr<BlockSource> blocks;
  /// Null unless it is encrypted.
  std::shared_ptr<const Cipher> cipher;
  /// For messages.
  std::string name;
};

/// One block of a tree, loaded and checked. It stays where it is, since its entries point into it.
class LoadedBlock {
public:
  /// Loads the first of `wanted`, and holds it to its parent's link, if it has one. Throws Damaged.
  LoadedBlock(const StoredTree& tree, std::span<const Hash> wanted, const Summary* link);
  LoadedBlock(const LoadedBlock&) = delete;
  LoadedBlock& operator=(const LoadedBlock&) = delete;

  const Content& content() const { return content_; }
  /// One for each link.
  std::span<const Hash> children() const { return block_.children; }

private:
  UnpackedBlock block_;
  Content content_;
};

}  // namespace pando::store
