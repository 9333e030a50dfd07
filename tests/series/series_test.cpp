#include <algorithm>
#include <cstring>
#include <random>

#include <catch2/catch.hpp>

#include "xquery/formats/packing.hpp"
#include "xquery/series/encoding.hpp"
#include "xquery/series/kernels.hpp"
#include "xquery/series/track.hpp"

namespace pando::series {
namespace {

Points random_points(std::mt19937_64& random, std::size_t size) {
  const Points points = Points::of_size(size);
  const std::uint64_t irregularity = 1 + random() % 3 * (random() % 1'000'000'000);
  const std::uint64_t range = std::uint64_t{2} << random() % 60;
  const double scale = std::pow(10, random() % 12);
  Time time(-static_cast<std::int64_t>(random() % 1'000'000'000'000));
  for (std::size_t i = 0; i < size; ++i) {
    points.times[i] = time += Time(1000 * (1 + random() % irregularity));
    const double others[] = {absent, unknown, 0.0, scale > 1e9 ? -0.0 : 1};
    const double value = (static_cast<double>(random() % range) - 3) / scale;
    points.values[i] = random() % 8 == 0 ? others[random() % 4] : value;
  }
  return points;
}

bool are_identical(const Points& left, const Points& right) {
  const auto bits = [](double value) { return std::bit_cast<std::uint64_t>(value); };
  return std::ranges::equal(left.times, right.times) &&
         std::ranges::equal(left.values, right.values, {}, bits, bits);
}

TEST_CASE("points come back from their encoding to the bit") {
  std::mt19937_64 random(1);
  for (int round = 0; round < 2000; ++round) {
    const Points points = random_points(random, random() % 40);
    REQUIRE(are_identical(decode_points(encode(points)), points));
  }
}

TEST_CASE("damaged bytes are refused, or give rising times") {
  std::mt19937_64 random(2);
  int refused = 0;
  for (int round = 0; round < 20'000; ++round) {
    std::string bytes = encode(random_points(random, random() % 10));
    bytes[random() % bytes.size()] = static_cast<char>(random());
    try {
      const Points points = decode_points(bytes);
      REQUIRE(std::ranges::adjacent_find(points.times, std::greater_equal()) == points.times.end());
    } catch (const Malformed&) {
      ++refused;
    }
  }
  REQUIRE(refused > 1000);
}

TEST_CASE("a track reads across its segments as its points do") {
  std::mt19937_64 random(3);
  const Points points = random_points(random, 3 * segment_points + 5);
  const auto track = track_in_memory(points, TimeForm::utc);
  const auto some_time = [&] {
    const std::size_t near_an_edge = random() % 4 * segment_points + random() % 5;
    return points.times[random() % 2 == 0 ? near_an_edge : random() % points.size()] +
           Time(static_cast<int>(random() % 3) - 1);
  };
  for (int round = 0; round < 300; ++round) {
    const Time first = some_time();
    const Span span{first, std::max(first, some_time())};
    const std::size_t leads[] = {0, 1, overlap, overlap + 1, 2 * segment_points, SIZE_MAX};
    const std::size_t lead = leads[random() % std::size(leads)];
    REQUIRE(are_identical(track->read(span, lead), points.within(span, lead)));
  }
}

TEST_CASE("a moving average keeps no trace of a huge value that has left its window") {
  std::vector<double> values(1000, 0.25);
  values[10] = 1e300;
  values[11] = -1e290;
  const Values means = moving_average(values, 7);
  REQUIRE(std::ranges::count(means.part(12, means.size()), 0.25) == 982);
}

}  // namespace
}  // namespace pando::series
