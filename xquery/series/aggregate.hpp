#pragma once

#include <array>
#include <string_view>

#include "xquery/series/points.hpp"

namespace pando::series {

enum class Aggregate : std::uint8_t { length, count, sum, avg, min, max, first, last, stddev };

inline constexpr std::array<std::string_view, 9> aggregate_names{
    "length", "count", "sum", "avg", "min", "max", "first", "last", "stddev"};

/// An aggregate of some neighbouring values, to which that of the next can be added.
struct Partial {
  static Partial of(Aggregate aggregate, std::span<const double> values);

  void add(Aggregate aggregate, const Partial& later);
  /// A value. Any but a count is `?` if that is among what it needs, and `!` for too few.
  double result(Aggregate aggregate) const;

  /// The values that it has taken in; for all but `length`, none is `!`.
  std::uint64_t count = 0;
  /// Their sum, or the one that is wanted.
  double value = 0;
  /// The sum of their squared distances from their mean.
  double spread = 0;
};

}  // namespace pando::series
