#pragma once

#include "xquery/model/duration.hpp"
#include "xquery/series/points.hpp"

namespace pando::series {

/// The length of the buckets into which a series is resampled. They count from the start of 1970,
/// but weeks start on Mondays.
struct Period {
  /// Raises FORG0001 unless it is positive, and of either months or time.
  static Period of(const Duration& duration);

  bool is_whole_days() const { return length % std::chrono::days(1) == Time(); }
  Time usual_length() const;
  /// The start of a bucket, or of the one after it.
  Time floor(Time time) const;
  Time next(Time start) const;
  /// The times in the buckets that start in a span.
  Span covered(Span starts) const;

  std::int64_t months = 0;
  Time length{};
};

}  // namespace pando::series
