#include "index/store/store.hpp"

#include <filesystem>
#include <fstream>
#include <thread>

#include <catch2/catch.hpp>

#include "index/store/document_uri.hpp"
#include "index/store/name.hpp"
#include "tests/support/documents.hpp"
#include "tests/support/temporary_folder.hpp"

namespace pando::store::test {
namespace {

namespace fs = std::filesystem;
using Names = std::vector<std::string>;

/// A new database in a folder that goes with it.
class Database : public TemporaryFolder {
public:
  Database() { store.emplace(folder, Store::Mode::create); }

  void reopen(std::size_t map_bytes = Store::default_map_bytes) {
    store.reset();
    store.emplace(folder, Store::Mode::existing, map_bytes);
  }

  /// A null table removes the document. Gives the version after the write.
  std::uint64_t put(const std::string& name, const TableRef& table,
                    std::optional<VersionNumber> expected = {}) {
    const Write write{name, table ? std::optional(encode_document(table)) : std::nullopt, expected};
    return count_of(store->commit({&write, 1}).results.front().version);
  }

  std::string text_of(const std::string& name) {
    const Snapshot snapshot = store->snapshot();
    return std::string(snapshot.table(snapshot.current(name).root.value(), name)->value({}));
  }

  /// Checks what a name holds, and gives the number of blocks that it took to read it.
  std::uint64_t blocks_to_read(const std::string& name, const TableRef& expected) {
    const Snapshot snapshot = store->snapshot();
    const TableRef table = snapshot.table(snapshot.current(name).root.value(), name);
    CHECK(same_tree(*table, *expected));
    CHECK(table->origin().name == name);
    CHECK(table->origin().base_uri == name);
    return snapshot.blocks_read();
  }

  Names names(const std::string& prefix) const {
    Names found;
    store->snapshot().scan(prefix, [&found](const Binding& binding) {
      if (binding.version.root) {
        found.push_back(binding.name);
      }
      return true;
    });
    return found;
  }

  std::optional<Store> store;
};

void overwrite(const fs::path& file, std::size_t offset) {
  std::fstream(file).seekp(static_cast<std::streamoff>(offset)) << "torn by a crash";
}

TEST_CASE("names are checked, and resolved as paths") {
  for (const char* name : {"/a", "/a b/ü.xml", "/a/..b", "/100%"}) {
    CHECK_FALSE(name_fault(name));
  }
  for (const char* name : {"", "/", "a", "/a/", "/a//b", "/../a", "/a/.", "/a\nb", "/a\xFF"}) {
    CHECK(name_fault(name));
  }
  CHECK(name_fault("/" + std::string(name_limit, 'a')));
  CHECK(normalize_name("plays//old/") == "/plays/old");
  CHECK(resolve_name("a.xml", "file:///home/") == "/a.xml");
  CHECK(resolve_name("../c.xml", "/a/b/d.xml") == "/a/c.xml");
  CHECK(resolve_name("/../../c.xml", "/a/b.xml") == "/c.xml");
  CHECK(resolve_collection("distributed", "").prefix.empty());
}

TEST_CASE("a version keeps its fields through encoding") {
  const Version version{VersionNumber{3}, Hash::of({"x"}), 12345, {{"place", "here"}}};
  CHECK(Version::decode(version.encode()) == version);
  CHECK_THROWS_AS(Version::decode(version.encode().substr(1)), Damaged);
}

TEST_CASE_METHOD(Database, "a name counts its changes, and keeps them") {
  const std::string name = "/" + std::string(name_limit - 1, 'n');
  CHECK(put(name, text_document("one")) == 1);
  CHECK(put(name, text_document("one")) == 1);
  CHECK(put(name, text_document("two")) == 2);
  CHECK(put(name, nullptr) == 3);
  CHECK(put(name, nullptr) == 3);
  CHECK(names("").empty());
  CHECK(put(name, text_document("one")) == 4);
  reopen();
  const Snapshot snapshot = store->snapshot();
  const std::vector<Version> history = snapshot.history(name);
  REQUIRE(history.size() == 4);
  CHECK(history[0].root == history[3].root);
  CHECK_FALSE(history[2].root);
  CHECK(snapshot.version(name, VersionNumber{2}) == history[1]);
  CHECK(snapshot.table(*history[1].root, name)->value({}) == "two");
  CHECK_FALSE(snapshot.version(name, VersionNumber{5}));
}

TEST_CASE_METHOD(Database, "a write that expects another version changes nothing") {
  CHECK_THROWS_AS(put("/a", text_document("x"), VersionNumber{1}), Conflict);
  CHECK(put("/a", text_document("x"), VersionNumber{0}) == 1);
  CHECK_THROWS_AS(put("/a", text_document("x"), VersionNumber{0}), Conflict);
  const std::vector<Write> both{{"/b", encode_document(text_document("y"))},
                                {"/a", std::nullopt, VersionNumber{2}}};
  CHECK_THROWS_AS(store->commit(both), Conflict);
  CHECK(names("") == Names{"/a"});
  CHECK_FALSE(store->snapshot().has_block(both[0].document->root));
  CHECK(put("/a", nullptr, VersionNumber{1}) == 2);
  CHECK(put("/a", text_document("z"), VersionNumber{0}) == 3);
}

TEST_CASE_METHOD(Database, "a name is bound only when all its blocks are present") {
  const TableRef table = random_document(5, 3000);
  std::vector<Write> writes{{"/a", encode_document(table)}};
  EncodedDocument& document = *writes[0].document;
  const std::vector<Block> blocks = document.blocks;
  document.table = nullptr;
  document.blocks.erase(document.blocks.begin());
  CHECK_THROWS_AS(store->commit(writes), Damaged);
  CHECK(names("").empty());

  store->transact([&](Transaction& transaction) { transaction.add_block(blocks.front()); });
  CHECK(store->commit(writes).written.blocks == blocks.size() - 1);
  CHECK(store->snapshot().missing_below({&document.root, 1}).empty());
  CHECK(blocks_to_read("/a", table) == blocks.size());
  writes[0].name = "/b";
  CHECK(store->commit(writes).written.blocks == 0);
  CHECK(blocks_to_read("/b", table) == 0);
}

TEST_CASE_METHOD(Database, "a prefix takes whole segments, and a scan can be resumed") {
  for (const char* name : {"/a", "/a-b", "/a/b", "/a/c/d", "/ab"}) {
    put(name, text_document(name));
  }
  const Snapshot snapshot = store->snapshot();
  CHECK(names("/a") == Names{"/a", "/a/b", "/a/c/d"});
  CHECK(names("/" + std::string(600, 'a')).empty());
  Names seen;
  const auto take_two = [&seen](const Binding& binding) {
    seen.push_back(binding.name);
    return seen.size() < 2;
  };
  snapshot.scan("", take_two, "/a-b");
  CHECK(seen == Names{"/a/b", "/a/c/d"});
}

TEST_CASE_METHOD(Database, "a version without a table gets one from that of an earlier version") {
  const auto list = [](std::size_t changed) {
    return list_document(4000, [changed](TreeBuilder& builder, std::size_t child) {
      builder.start_element(QName(child == changed ? "changed" : "item"), {});
      builder.attribute(QName("n"), std::to_string(child), {});
      builder.text(random_text(child + 1, 300));
      builder.close();
    });
  };
  put("/a", list(0));
  for (const std::size_t changed : {1000, 3000}) {
    std::vector<Write> writes{{"/a", encode_document(list(changed))}};
    writes[0].document->table = nullptr;
    REQUIRE(writes[0].document->blocks.size() > 30);
    store->commit(writes);
  }
  CHECK(blocks_to_read("/a", list(3000)) < 10);
  CHECK(blocks_to_read("/a", list(3000)) == 0);
  CHECK(std::distance(fs::directory_iterator(folder + "/tables"), {}) == 1);
}

TEST_CASE_METHOD(Database, "a write past the quota fails whole, and tables give way to blocks") {
  store->set_quota(400'000);
  put("/a", text_document(random_text(1, 200'000)));
  put("/b", text_document(random_text(2, 400'000)));
  CHECK(fs::is_empty(folder + "/tables"));
  CHECK_THROWS_WITH(put("/c", text_document(random_text(3, 900'000))), Catch::Contains("quota"));
  CHECK(names("") == Names{"/a", "/b"});
  CHECK(text_of("/a") == random_text(1, 200'000));
  CHECK(put("/b", nullptr) == 2);
}

TEST_CASE_METHOD(Database, "a damaged table is rebuilt, once") {
  const TableRef table = random_document(7, GENERATE(20, 5000));
  const std::string found_by = GENERATE("this process", "the next process");
  put("/a", table);
  CHECK(blocks_to_read("/a", table) == 0);
  const fs::path file = fs::directory_iterator(folder + "/tables")->path();
  SECTION("deleted") {
    fs::remove_all(folder + "/tables");
  }
  SECTION("cut short") {
    fs::resize_file(file, fs::file_size(file) - 13);
  }
  SECTION("with a torn header") {
    overwrite(file, 56);
  }
  SECTION("with a torn column") {
    overwrite(file, fs::file_size(file) / 2);
  }
  if (found_by == "the next process") {
    reopen();
  }
  CHECK(blocks_to_read("/a", table) > 0);
  CHECK(blocks_to_read("/a", table) == 0);
  reopen();
  CHECK(blocks_to_read("/a", table) == 0);
}

TEST_CASE_METHOD(Database, "only the current version keeps a large table") {
  for (std::uint64_t seed = 1; seed < 4; ++seed) {
    put("/a", text_document(random_text(seed, 200'000)));
  }
  CHECK(std::distance(fs::directory_iterator(folder + "/tables"), {}) == 1);
}

TEST_CASE_METHOD(Database, "the map grows while others read and write") {
  reopen(64 << 10);
  const auto text = [](int number) { return random_text(number + 1, 300'000); };
  std::atomic<int> read_back = 0;
  const auto put_from = [&](int first) {
    for (int number = first; number < 20; number += 2) {
      const std::string name = "/" + std::to_string(number);
      put(name, text_document(text(number)));
      read_back += text_of(name) == text(number) ? 1 : 0;
    }
  };
  std::thread other(put_from, 1);
  put_from(0);
  other.join();
  CHECK(read_back == 20);
}

TEST_CASE_METHOD(Database, "a peer's state is kept") {
  store->transact([](Transaction& transaction) {
    transaction.set_state("identity", "aspen");
    transaction.set_state("members", "none");
    transaction.set_state("members", std::nullopt);
  });
  reopen();
  CHECK(store->snapshot().state("identity") == "aspen");
  CHECK_FALSE(store->snapshot().state("members"));
}

TEST_CASE_METHOD(Database, "a database that is absent or newer is refused") {
  CHECK_THROWS_WITH(Store(folder + "/other", Store::Mode::existing),
                    Catch::Contains("no database"));
  CHECK_FALSE(fs::exists(folder + "/other"));
  std::ofstream(folder + "/format") << "Pando database format 6\n";
  CHECK_THROWS_WITH(reopen(), Catch::Contains("format 6"));
  CHECK_THROWS_WITH(Store(folder, Store::Mode::create), Catch::Contains("newer Pando"));
}

}  // namespace
}  // namespace pando::store::test
