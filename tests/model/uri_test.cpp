#include "xquery/model/uri.hpp"

#include <catch2/catch.hpp>

namespace pando {
namespace {

TEST_CASE("a path survives the trip through a file URI") {
  const std::string path = "/srv/100% café/a#b?.xml";
  CHECK(file_uri(path) == "file:///srv/100%25%20caf%C3%A9/a%23b%3F.xml");
  CHECK(file_path(file_uri(path)) == path);
}

TEST_CASE("only local files have paths") {
  CHECK(file_path("FILE://localhost/a") == "/a");
  CHECK(file_path("a%20b/50%.xml") == "a b/50%.xml");
  CHECK_FALSE(file_path("file://elsewhere/a"));
  CHECK_FALSE(file_path("urn:a"));
  CHECK_FALSE(file_path("file:///a.xml%00.txt"));
}

}  // namespace
}  // namespace pando
