// A view that lags, or gets its extracts twice and out of order, still gives the one answer.

#include <catch2/catch.hpp>

#include "index/database/folder_views.hpp"
#include "index/views/filling.hpp"
#include "index/views/order.hpp"
#include "tests/support/temporary_folder.hpp"
#include "xquery/formats/xml_reader.hpp"

namespace pando::views {
namespace {

constexpr const char* pairs =
    "for $a in collection()/a, $b in collection()//b where $a/@k = $b/@k return ($a/@n, $b/@n)";

struct Fixture {
  Fixture() : database(scratch.folder, store::Store::Mode::create), host(database, {}) {
    database.view({Order::Verb::create, "pairs", {pairs}}, {});
    view = definitions(database.store().snapshot().records()).front().view;
  }

  /// Behind the back of the view, as if the writer were killed after its commit.
  Extract put(const std::string& name, const std::string& xml) {
    const store::Write write{name, store::encode_document(XmlReader().read_bytes(xml))};
    database.store().commit({&write, 1});
    const auto checkout = database.checkout();
    return extract_from(*checkout, {name, checkout->current(name)}, view.pattern);
  }

  std::string answer(std::optional<Strategy> strategy = Strategy::labels) {
    std::string bytes;
    const auto write = [&bytes](std::string_view piece) { bytes += piece; };
    cost = database.query({.text = {.main = {pairs}}, .views = strategy}, {}, {write}, nullptr);
    return bytes;
  }

  State state() {
    return ViewRecords(database.store().snapshot().records(), view.id).state().value();
  }

  store::test::TemporaryFolder scratch;
  store::EmbeddedDatabase database;
  store::FolderHost host;
  View view;
  store::Statistics cost;
};

TEST_CASE_METHOD(Fixture, "a query tops a view up with just the documents that it lacks") {
  put("/1", "<a k='x' n='1'><b k='x' n='2'/></a>");
  put("/2", "<b k='x' n='3'/>");
  put("/other", "<c/>");
  CHECK(lag_of(host, view).size() == 2);
  const std::string expected = answer(std::nullopt);
  CHECK(answer() == expected);
  CHECK(cost.documents_read == 2);
  CHECK(answer() == expected);
  CHECK(cost.documents_read == 0);

  put("/2", "<c/>");
  CHECK(answer() == "n=\"1\"\nn=\"2\"\n");
  CHECK(cost.views_used == std::vector<std::string>{"pairs"});
  CHECK(state().size.tuples == 2);
  catch_up(host, view);
  CHECK(state().size.tuples == 1);
}

TEST_CASE_METHOD(Fixture, "each version counts once, in whatever order extracts come") {
  const Extract first = put("/1", "<a k='x'><b k='x'/></a>");
  const Extract second = put("/1", "<a k='y'><b k='y'/><b k='y'/></a>");
  for (const std::vector<Extract>& batch :
       {std::vector{second, first, second}, std::vector{first}, std::vector{second}}) {
    integrate(database.store(), {{view.id, batch}});
    CHECK(state().size.tuples == 2);
    CHECK(state().last_change == 1);
  }
}

TEST_CASE_METHOD(Fixture, "a view that is ahead of a query is passed over") {
  Extract later = put("/1", "<a k='x' n='1'><b k='x' n='2'/></a>");
  later.number = store::VersionNumber{9};
  integrate(database.store(), {{view.id, {later}}});
  put("/1", "<a k='x' n='3'><b k='x' n='4'/></a>");
  CHECK(answer() == "n=\"3\"\nn=\"4\"\n");
  CHECK(cost.views_used.empty());
}

}  // namespace
}  // namespace pando::views
