#include <catch2/catch.hpp>

#include "index/upkeep/collector.hpp"
#include "tests/support/documents.hpp"
#include "tests/support/temporary_folder.hpp"

namespace pando::store::test {
namespace {

struct Garbage : TemporaryFolder {
  /// Leaves the blocks of a document that no name has.
  Garbage() {
    store.transact([this](Transaction& transaction) {
      for (const Block& block : document.blocks) {
        transaction.add_block(block);
      }
    });
  }

  bool is_whole() const { return store.snapshot().missing_below({&document.root, 1}).empty(); }

  Store store{folder, Store::Mode::create};
  EncodedDocument document = encode_document(random_document(5, 3000));
  Collector collector{store};
};

TEST_CASE_METHOD(Garbage, "a collection frees what nothing reaches, but not under a snapshot") {
  const Snapshot earlier = store.snapshot();
  CHECK(collector.sweep().blocks == document.blocks.size());
  CHECK_FALSE(store.snapshot().has_block(document.root));
  CHECK(same_tree(*earlier.table(document.root, "/a"), *document.table));
}

TEST_CASE_METHOD(Garbage, "a collection keeps what is bound, spared or reached after it began") {
  collector.trim(1);
  SECTION("bound") {
    const Write write{"/a", EncodedDocument{document.root}};
    store.commit({&write, 1});
  }
  SECTION("spared") {
    collector.spare(document.root);
  }
  SECTION("reached") {
    CHECK(collector.reach({&document.root, 1}).size() == document.blocks.size() - 1);
  }
  SECTION("reached before its root was here") {
    store.transact([this](Transaction& it) { it.forget_block(document.root); });
    CHECK(collector.reach({&document.root, 1}).empty());
    store.transact([this](Transaction& it) { it.add_block(document.blocks.back()); });
  }
  CHECK(collector.sweep().blocks == 0);
  CHECK(is_whole());
}

}  // namespace
}  // namespace pando::store::test
