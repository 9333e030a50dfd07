#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "index/store/block.hpp"

namespace pando::actors {

/// Verified blocks from other peers; the least recently used go first. Blocks never change, so none
/// is ever stale. Any thread may use it.
class BlockCache {
public:
  explicit BlockCache(std::size_t capacity_bytes);
  ~BlockCache();

  /// Null if it is not here.
  std::shared_ptr<const std::string> find(const store::Hash& hash);
  void add(const store::Hash& hash, std::shared_ptr<const std::string> bytes);
  void clear();

private:
  struct Entries;

  std::size_t capacity_;
  std::size_t bytes_ = 0;
  std::mutex mutex_;
  std::unique_ptr<Entries> entries_;
};

}  // namespace pando::actors
