#include "actors/storage/block_stream.hpp"

namespace pando::actors {

Task<std::vector<store::Block>> next_blocks(Self& self, Inlet& inlet, bool& last) {
  const Delivery delivery = co_await inlet.next(self);
  if (delivery.failure) {
    std::rethrow_exception(delivery.failure->exception());
  }
  last = delivery.last;
  std::vector<store::Block> blocks;
  for (const Frame& frame : delivery.frames) {
    const store::Hash hash = store::Hash::from_bytes(frame.bytes.substr(0, store::Hash::size));
    blocks.push_back({hash, frame.bytes.substr(store::Hash::size)});
  }
  co_return blocks;
}

Task<Delivery> BlockFeed::next(Self& outlet, std::size_t credit) {
  return outlet.offload(workers_, [this, credit] {
    Delivery delivery;
    for (std::size_t spent = 0; spent < credit && sent_ < hashes_.size(); ++sent_) {
      if (const std::optional<std::string> bytes = load_(hashes_[sent_])) {
        delivery.frames.push_back({Frame::Kind::data, std::string(hashes_[sent_].view()) + *bytes});
        spent += delivery.frames.back().bytes.size();
      }
    }
    delivery.last = sent_ == hashes_.size();
    return delivery;
  });
}

}  // namespace pando::actors
