#pragma once

#include <functional>
#include <unordered_map>
#include <vector>

#include "actors/channel/inlet.hpp"
#include "index/store/document.hpp"

/// Blocks on the channel: one to a frame, after its hash.
namespace pando::actors {

Frame to_frame(const store::Hash& hash, std::string_view bytes);
/// Throws Damaged if the frame is too short. The block is yet to be verified.
store::Block to_block(const Frame& frame);

/// The blocks of a document that is read but not stored here.
struct LooseBlocks {
  void read_all(FrameReader& reader);
  /// Verifies every block that it uses. Throws Damaged.
  TableRef decode(const store::Hash& root, const std::string& name) const;

  std::unordered_map<store::Hash, std::shared_ptr<const std::string>> bytes;
};

/// Sends a list of blocks, loading no more of them than each pull asks for.
class BlockFeed final : public Feed {
public:
  using Load = std::function<std::string(const store::Hash&)>;

  /// `load` runs on the workers.
  BlockFeed(std::vector<store::Hash> hashes, Load load, Workers& workers)
      : hashes_(std::move(hashes)), load_(std::move(load)), workers_(workers) {}

  Task<Delivery> next(Self& outlet, std::size_t credit) override;

private:
  std::vector<store::Hash> hashes_;
  Load load_;
  Workers& workers_;
  std::size_t sent_ = 0;
};

}  // namespace pando::actors
