#pragma once

#include <optional>
#include <string>

#include "xquery/model/operators.hpp"
#include "xquery/series/aggregate.hpp"
#include "xquery/series/period.hpp"
#include "xquery/series/times.hpp"

/// A whole expression over series, as plain values that can be sent to a peer.
namespace pando::series {

/// After each: what it takes from its Step, besides the inputs.
enum class Op : std::uint8_t {
  read,  // source: a track

  // A value for each point of one input.
  scale,    // number
  compare,  // comparator, number: a selection that needs no function
  fill,     // number, in place of `!`
  project,  // source: a function
  select,   // source

  // A value for each point of any input.
  add,
  subtract,
  multiply,
  divide,
  percentage,
  either,  // the first, unless that is `!`
  both,    // the first, if they are equal
  extend,  // the first
  join,    // source

  // A value for each point, from it and those before.
  mavg,    // width
  gain,    // width, which is 2; number: the sign
  window,  // width, source
  smooth,  // number: the share of the newest value

  // Other calendars.
  slice,     // span
  known,     //
  resample,  // period, aggregate
};

struct Step {
  Op op{};
  /// Earlier steps.
  std::vector<std::uint32_t> inputs;
  std::uint32_t source = 0;
  std::uint64_t width = 1;
  double number = 0;
  Comparator comparator{};
  Span span;
  Period period;
  Aggregate aggregate{};
};

struct Job {
  /// The last gives the result.
  std::vector<Step> steps;
  /// Without one, the points themselves are wanted.
  std::optional<Aggregate> aggregate;
  /// For a job that is sent: the names of its tracks, and its functions.
  std::vector<std::string> tracks;
  std::vector<std::string> functions;
};

/// The part of a job's result that lies in one span. A job is cut in the same way wherever it runs,
/// and no task takes anything over from another, so its result is the same to the bit.
struct Task {
  Span span;
  /// A segment that it reads, at whose holder it had best run.
  std::uint32_t track = 0;
  std::uint32_t segment = 0;
};

}  // namespace pando::series
