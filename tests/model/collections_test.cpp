// Maps and arrays against plain containers, under random changes to old and new versions alike.

#include <algorithm>
#include <map>

#include <catch2/catch.hpp>
#include <rapidcheck.h>

#include "tests/support/any_below.hpp"
#include "xquery/model/array.hpp"
#include "xquery/model/map.hpp"

namespace pando {
namespace {

/// Takes a version to change: moved out, which allows a change in place, or shared with the list.
template <class Version>
Version take_any(std::vector<Version>& versions) {
  const auto chosen =
      any_below(4) == 0 ? versions.begin() + any_below(versions.size()) : versions.end() - 1;
  if (any_below(2) == 0) {
    return *chosen;
  }
  Version version = std::move(*chosen);
  versions.erase(chosen);
  return version;
}

constexpr int key_count = 60;

Item key_item(int key) {
  return key % 2 == 0 ? Item::integer(key) : Item::string("key number " + std::to_string(key));
}

struct MapVersion {
  Item map;
  std::map<int, int> values;
  std::vector<int> order;

  void note(int key, int value) {
    if (values.insert_or_assign(key, value).second) {
      order.push_back(key);
    }
  }

  void check() const {
    const Map& actual = map.as<Map>();
    RC_ASSERT(actual.size() == values.size());
    for (int key = 0; key < key_count; ++key) {
      const Sequence* found = actual.find(key_item(key));
      RC_ASSERT((found != nullptr) == values.contains(key));
      RC_ASSERT((!found || found->front().as_integer() == values.at(key)));
    }
    std::size_t seen = 0;
    actual.for_each([&](const Item& key, const Sequence& value) {
      RC_ASSERT(actual.find(key) == &value);
      RC_ASSERT(actual.find(key_item(order.at(seen++))) == &value);
      return true;
    });
    RC_ASSERT(seen == order.size());
  }
};

MapVersion built_map() {
  MapVersion version;
  MapBuilder builder;
  for (int value = any_below(40); value > 0; --value) {
    const int key = any_below(key_count);
    const bool is_new = !version.values.contains(key);
    RC_ASSERT(builder.insert(key_item(key), Item::integer(value)) == is_new);
    if (is_new) {
      version.note(key, value);
    }
  }
  version.map = builder.finish();
  return version;
}

struct ArrayVersion {
  Item array;
  std::vector<int> values;

  void check() const {
    std::vector<int> actual;
    for (const Sequence& member : array.as<Array>().members()) {
      actual.push_back(static_cast<int>(member.front().as_integer()));
    }
    RC_ASSERT(actual == values);
  }
};

ArrayVersion built_array() {
  std::vector<int> values;
  std::vector<Sequence> members;
  for (int value = any_below(60); value > 0; --value) {
    values.push_back(-value);
    members.emplace_back(Item::integer(-value));
  }
  return {make_array(std::move(members)), values};
}

TEST_CASE("every version of a map agrees with std::map, and keeps its order") {
  REQUIRE(rc::check([] {
    std::vector<MapVersion> versions{built_map()};
    for (int step = 0; step < 80; ++step) {
      MapVersion version = take_any(versions);
      const int key = any_below(key_count);
      if (any_below(3) == 0) {
        version.map = Map::remove(std::move(version.map), key_item(key));
        version.values.erase(key);
        std::erase(version.order, key);
      } else if (any_below(10) == 0) {
        version.map = Map::put_first(std::move(version.map), key_item(key), Item::integer(step));
        version.values[key] = step;
        std::erase(version.order, key);
        version.order.insert(version.order.begin(), key);
      } else {
        version.map = Map::put(std::move(version.map), key_item(key), Item::integer(step));
        version.note(key, step);
      }
      versions.push_back(std::move(version));
    }
    std::ranges::for_each(versions, &MapVersion::check);
  }));
}

TEST_CASE("every version of an array agrees with std::vector") {
  REQUIRE(rc::check([] {
    std::vector<ArrayVersion> versions{built_array()};
    for (int step = 0; step < 80; ++step) {
      auto [array, values] = take_any(versions);
      const std::size_t size = values.size();
      if (size > 2 && any_below(5) == 0) {
        const int first = any_below(3);
        const int count = static_cast<int>(size) - first - any_below(2);
        array = array.as<Array>().slice(first, count);
        values = {values.begin() + first, values.begin() + first + count};
      } else if (any_below(5) == 0) {
        array = Array::prepend(std::move(array), Item::integer(step));
        values.insert(values.begin(), step);
      } else {
        const std::size_t index = any_below(2) == 0 ? size : any_below(size + 1);
        array = Array::put(std::move(array), index, Item::integer(step));
        values.resize(std::max(size, index + 1));
        values[index] = step;
      }
      versions.push_back({std::move(array), std::move(values)});
    }
    std::ranges::for_each(versions, &ArrayVersion::check);
  }));
}

TEST_CASE("a map takes many keys while each earlier version is still held") {
  constexpr int count = 100'000;
  Item map = MapBuilder().finish();
  for (int key = 0; key < count; ++key) {
    map = Map::put(map, Item::integer(key), Item::integer(-key));
  }
  CHECK(map.as<Map>().size() == count);
  CHECK(map.as<Map>().find(Item::double_(77'777))->front().as_integer() == -77'777);
}

}  // namespace
}  // namespace pando
