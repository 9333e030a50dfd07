#pragma once

#include <functional>
#include <vector>

#include "actors/channel/inlet.hpp"
#include "index/store/block.hpp"

/// Blocks on the channel: one to a frame, after its hash.
namespace pando::actors {

/// The blocks of the next delivery, which are yet to be checked. Throws the sender's failure.
Task<std::vector<store::Block>> next_blocks(Self& self, Inlet& inlet, bool& last);

/// Sends a list of blocks, loading no more of them than each pull asks for.
class BlockFeed final : public Feed {
public:
  /// A block that it does not give is left out.
  using Load = std::function<std::optional<std::string>(const store::Hash&)>;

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
