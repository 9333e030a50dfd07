#include "actors/storage/block_stream.hpp"

namespace pando::actors {

Frame to_frame(const store::Hash& hash, std::string_view bytes) {
  Frame frame;
  frame.bytes.reserve(store::Hash::size + bytes.size());
  frame.bytes.append(hash.view()).append(bytes);
  return frame;
}

store::Block to_block(const Frame& frame) {
  const std::string_view bytes = frame.bytes;
  const store::Hash hash = store::Hash::from_bytes(bytes.substr(0, store::Hash::size));
  return {hash, std::string(bytes.substr(store::Hash::size))};
}

void LooseBlocks::read_all(FrameReader& reader) {
  while (const std::optional<Frame> frame = reader.next()) {
    store::Block block = to_block(*frame);
    bytes[block.hash] = std::make_shared<const std::string>(std::move(block.bytes));
  }
}

TableRef LooseBlocks::decode(const store::Hash& root, const std::string& name) const {
  const auto load = [this](const store::Hash& hash) {
    const auto found = bytes.find(hash);
    return found == bytes.end() ? std::nullopt : std::optional(*found->second);
  };
  return store::decode_document(root, load, name);
}

Task<Delivery> BlockFeed::next(Self& outlet, std::size_t credit) {
  return outlet.offload(workers_, [this, credit] {
    Delivery delivery;
    for (std::size_t spent = 0; spent < credit && sent_ < hashes_.size(); ++sent_) {
      delivery.frames.push_back(to_frame(hashes_[sent_], load_(hashes_[sent_])));
      spent += delivery.frames.back().bytes.size();
    }
    delivery.last = sent_ == hashes_.size();
    return delivery;
  });
}

}  // namespace pando::actors
