#include "xquery/series/track.hpp"

#include <algorithm>

namespace pando::series {
namespace {

class MemoryTrack final : public Track {
public:
  MemoryTrack(Points points, TimeForm form) : points_(std::move(points)) {
    outline_.form = form;
    outline_.replace_tail(0, points_);
  }

  Points segment(std::size_t index, std::size_t /*ahead*/) const override {
    return cut_segment(points_, 0, index);
  }

private:
  Points points_;
};

}  // namespace

void Outline::replace_tail(std::size_t kept, const Points& tail) {
  extents.resize(kept);
  length = kept * segment_points + tail.size();
  for (std::size_t first = 0; first < tail.size(); first += segment_points) {
    extents.push_back(
        {tail.times[first], tail.times[std::min(first + segment_points, tail.size()) - 1]});
  }
  for (const double value : tail.values) {
    magnitude = std::fmax(magnitude, std::abs(value));
  }
}

std::size_t Outline::segment_at(Time time) const {
  return std::ranges::lower_bound(extents, time, {}, &Extent::last) - extents.begin();
}

std::size_t Outline::segments_before(Time time) const {
  return std::ranges::lower_bound(extents, time, {}, &Extent::first) - extents.begin();
}

Points Track::read(Span span, std::size_t lead, Time horizon) const {
  const std::size_t end = outline_.segments_before(span.to);
  const std::size_t wanted = std::max(end, outline_.segments_before(horizon));
  std::size_t first = span.from < span.to ? outline_.segment_at(span.from) : end;
  std::vector<Points> parts;
  for (std::size_t index = first; index < end; ++index) {
    const Span own{index == first ? Time::min() : outline_.extents[index].first, span.to};
    parts.push_back(segment(index, wanted - index - 1).within(own));
  }
  std::ranges::reverse(parts);
  std::size_t earlier = parts.empty() ? 0 : parts.back().count_before(span.from);
  while (earlier < lead && first > 0) {
    const Time before = parts.empty() ? span.from : parts.back().times.front();
    earlier += parts.emplace_back(segment(--first, 0).within({.to = before})).size();
  }
  std::ranges::reverse(parts);
  return Points::concatenation(parts).within(span, lead);
}

Points cut_segment(const Points& points, std::size_t start, std::size_t index) {
  const std::size_t first = start + index * segment_points;
  return points.part(first - std::min(first, overlap),
                     std::min(first + segment_points, points.size()));
}

std::shared_ptr<const Track> track_in_memory(Points points, TimeForm form) {
  return std::make_shared<MemoryTrack>(std::move(points), form);
}

}  // namespace pando::series
