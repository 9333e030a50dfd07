#pragma once

#include "xquery/series/job.hpp"
#include "xquery/series/track.hpp"

namespace pando::series {

using Tracks = std::vector<std::shared_ptr<const Track>>;

/// What the metadata tells of a job before it runs.
struct Schedule {
  struct Forecast {
    /// The times that the job needs of a step.
    Span span{Time::max(), Time::min()};
    /// About how many earlier points a task needs of it, and how many steps use it.
    std::size_t lead = 0;
    std::size_t uses = 0;
    /// No known value is further from 0.
    double magnitude = 0;
    /// The usual time between its points.
    Time spacing = Time::max();
  };

  Schedule(const Job& job, const Tracks& tracks);

  /// How many earlier points a step asks of its input, to give this many itself. For some that is
  /// only a first try.
  std::size_t input_lead(const Step& step, std::size_t lead) const;
  /// They cover all times. Each has one segment, or so many that what it reads before them is at
  /// most half as much.
  std::vector<Task> tasks() const;

  const Job& job;
  const Tracks& tracks;
  std::vector<Forecast> forecasts;
};

/// Leads stop growing here, which is more than any series has.
inline constexpr std::size_t longest_lead = std::size_t{1} << 40;

/// The times that a step needs of its input, to give those in a span.
Span input_span(const Step& step, Span span);

}  // namespace pando::series
