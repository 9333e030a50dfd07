#include "xquery/series/schedule.hpp"

#include <algorithm>
#include <limits>

namespace pando::series {
namespace {

constexpr double boundless = std::numeric_limits<double>::max();
/// An exponential average first looks back until a value has lost this many bits of its weight.
constexpr double fading_bits = 80;

std::size_t as_lead(double count) {
  return static_cast<std::size_t>(std::min(std::ceil(count), static_cast<double>(longest_lead)));
}

double magnitude_of(const Step& step, double first, double last) {
  switch (step.op) {
    case Op::scale: return first * std::abs(step.number);
    case Op::fill: return std::fmax(first, std::abs(step.number));
    case Op::add:
    case Op::subtract:
    case Op::gain: return first + last;
    case Op::multiply: return first * last;
    case Op::percentage: return 100;
    case Op::project:
    case Op::divide:
    case Op::join:
    case Op::window: return boundless;
    case Op::resample:
      return step.aggregate >= Aggregate::avg && step.aggregate <= Aggregate::last ? first
                                                                                   : boundless;
    default: return std::max(first, last);
  }
}

Time spacing_of(const Outline& outline) {
  return outline.length < 2 ? Time::max()
                            : (outline.extents.back().last - outline.extents.front().first) /
                                  static_cast<std::int64_t>(outline.length - 1);
}

}  // namespace

Span input_span(const Step& step, Span span) {
  if (step.op == Op::slice) {
    return {std::clamp(span.from, step.span.from, step.span.to),
            std::clamp(span.to, step.span.from, step.span.to)};
  }
  return step.op == Op::resample ? step.period.covered(span) : span;
}

Schedule::Schedule(const Job& of_job, const Tracks& of_tracks) : job(of_job), tracks(of_tracks) {
  for (const Step& step : job.steps) {
    Forecast own;
    if (step.op == Op::read) {
      const Outline& outline = tracks.at(step.source)->outline();
      own = {.magnitude = outline.magnitude, .spacing = spacing_of(outline)};
    } else {
      own.magnitude =
          std::min(boundless, magnitude_of(step, forecasts.at(step.inputs.at(0)).magnitude,
                                           forecasts.at(step.inputs.back()).magnitude));
      for (const std::uint32_t input : step.inputs) {
        own.spacing = std::min(own.spacing, forecasts.at(input).spacing);
      }
      own.spacing = std::max(own.spacing, step.period.usual_length());
    }
    forecasts.push_back(own);
  }
  forecasts.back().span = {};
  for (std::size_t index = forecasts.size(); index-- > 0;) {
    const Step& step = job.steps[index];
    const Span span = input_span(step, forecasts[index].span);
    for (const std::uint32_t input : step.inputs) {
      Forecast& below = forecasts[input];
      if (span.from < span.to) {
        below.span = {std::min(below.span.from, span.from), std::max(below.span.to, span.to)};
      }
      below.lead = std::max(below.lead, input_lead(step, forecasts[index].lead));
      ++below.uses;
    }
  }
}

std::size_t Schedule::input_lead(const Step& step, std::size_t lead) const {
  const auto count = static_cast<double>(lead);
  if (step.op == Op::smooth) {
    return as_lead(count - fading_bits * std::log(2) / std::log1p(-step.number));
  }
  if (step.op == Op::resample && lead > 0) {
    const std::chrono::duration<double> bucket = step.period.usual_length();
    return as_lead((count + 1) * std::max(1.0, bucket / forecasts[step.inputs.front()].spacing));
  }
  return std::min(lead + step.width - 1, longest_lead);
}

std::vector<Task> Schedule::tasks() const {
  std::vector<std::pair<std::uint32_t, Span>> reads;
  std::size_t stride = 1;
  for (std::size_t index = 0; index < forecasts.size(); ++index) {
    if (job.steps[index].op == Op::read) {
      reads.emplace_back(job.steps[index].source, forecasts[index].span);
      stride = std::max(stride, 1 + 2 * forecasts[index].lead / segment_points);
    }
  }
  std::vector<Task> tasks;
  for (Time from = Time::min(); from != Time::max(); from = tasks.back().span.to) {
    std::optional<Task> shortest;
    for (const auto& [track, needed] : reads) {
      const Outline& outline = tracks[track]->outline();
      const std::size_t first = outline.segment_at(std::max(from, needed.from));
      const std::size_t next = std::max(first, outline.segments_before(from)) + stride;
      const std::size_t end = outline.segments_before(needed.to);
      const Time to = next < end ? outline.extents[next].first : Time::max();
      if (first < end && (!shortest || to < shortest->span.to)) {
        shortest = {{from, to}, track, static_cast<std::uint32_t>(first)};
      }
    }
    tasks.push_back(shortest.value_or(Task{{from}}));
  }
  return tasks;
}

}  // namespace pando::series
