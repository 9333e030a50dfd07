#include "index/query/resumption.hpp"

#include <catch2/catch.hpp>

#include "index/store/failure.hpp"
#include "tests/support/documents.hpp"

namespace pando::store {

TEST_CASE("a second run goes on where the first broke off, if it begins the same") {
  const std::string text = test::random_text(1, 20'000);
  std::string written;
  Resumption output([&written](std::string_view bytes) { written += bytes; });
  output.write(std::string_view(text).substr(0, 9000));
  output.start_again();
  output.write(std::string_view(text).substr(0, 5000));
  CHECK_THROWS_AS(output.finish(), Unreachable);
  SECTION("the same") {
    output.write(std::string_view(text).substr(5000));
    output.finish();
    CHECK(written == text);
  }
  SECTION("another") {
    CHECK_THROWS_AS(output.write(text), Unreachable);
    CHECK(written.size() == 9000);
  }
}

}  // namespace pando::store
