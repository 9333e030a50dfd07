// Any bytes are refused as a block, or as the content of one that matches its hash, or else give a
// document that can be stored again.

#include "index/store/document.hpp"
#include "index/store/failure.hpp"
#include "index/store/stored_tree.hpp"
#include "xquery/model/error.hpp"

namespace pando::store {
namespace {

struct OneBlock final : BlockSource {
  explicit OneBlock(Block only) : block(std::move(only)) {}
  std::optional<std::string> load(std::span<const Hash>) override { return block.bytes; }

  Block block;
};

void read(const Block& block) {
  try {
    is_sound(block.hash, block.bytes);
    encode_document(decode_document({block.hash, std::make_shared<OneBlock>(block)}),
                    {.threads = 1});
  } catch (const Damaged&) {
    return;
  } catch (const Error& error) {
    error.report();
  }
}

}  // namespace
}  // namespace pando::store

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  pando::store::read({{}, std::string(data, size)});
  pando::store::read(pando::store::pack_block({}, {data, size}));
  return 0;
}
