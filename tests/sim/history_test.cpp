#include "runtime/sim/history.hpp"

#include <catch2/catch.hpp>

namespace pando::sim {
namespace {

using enum Event::Kind;

Event event(Event::Kind kind, int start, int end, Value value,
            std::optional<std::uint64_t> version = {}, std::optional<std::uint64_t> expected = {}) {
  return {kind, "/a", Time(start), Time(end), std::move(value), version, expected};
}

bool explains(const std::vector<Value>& versions, const std::vector<Event>& events) {
  return check_history(events, {{"/a", versions}}).empty();
}

TEST_CASE("each acknowledged write must be a version, once, and no version is made up") {
  const std::vector writes{event(written, 0, 1, "x", 1), event(written, 2, 3, "y", 2)};
  CHECK(explains({"x", "y"}, writes));
  CHECK_FALSE(explains({"x"}, writes));
  CHECK_FALSE(explains({"y", "x"}, writes));
  CHECK_FALSE(explains({"x", "y", "x"}, writes));
  CHECK_FALSE(explains({"x", "y", "z"}, writes));
}

TEST_CASE("a write of uncertain outcome may take effect at any later time, or never") {
  const std::vector events{event(uncertain, 0, 1, "x"), event(written, 2, 3, "y")};
  CHECK(explains({"y"}, events));
  CHECK(explains({"x", "y"}, events));
  CHECK(explains({"y", "x"}, events));
}

TEST_CASE("reads agree with the order of the writes") {
  const auto with = [](const Event& first, const Event& second) {
    return explains({"x", "y"},
                    {event(written, 0, 1, "x", 1), event(written, 10, 20, "y", 2), first, second});
  };
  CHECK(with(event(read, 11, 12, "x"), event(read, 13, 14, "y")));
  CHECK(with(event(read, 11, 14, "y"), event(read, 13, 15, "x")));
  CHECK_FALSE(with(event(read, 11, 12, "y"), event(read, 13, 14, "x")));
  CHECK_FALSE(with(event(read, 2, 3, "x"), event(read, 21, 22, "x")));
  CHECK_FALSE(with(event(read, 2, 3, "y"), event(read, 21, 22, "y")));
  CHECK_FALSE(with(event(read, 2, 3, std::nullopt), event(read, 21, 22, "y")));
}

TEST_CASE("a compare-and-swap succeeds exactly when the version is the expected one") {
  const Event first = event(written, 0, 1, "x", 1);
  CHECK(explains({"x", "y"}, {first, event(written, 2, 3, "y", 2, 1)}));
  CHECK_FALSE(explains({"x", "y"}, {first, event(written, 2, 3, "y", 2, 0)}));
  CHECK(explains({"x"}, {first, event(refused, 2, 3, "y", {}, 0)}));
  CHECK_FALSE(explains({"x"}, {first, event(refused, 2, 3, "y", {}, 1)}));
}

}  // namespace
}  // namespace pando::sim
