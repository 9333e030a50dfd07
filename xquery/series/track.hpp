#pragma once

#include <string>

#include "xquery/series/times.hpp"

namespace pando::series {

/// Every segment but the last has this many points of its own, after a copy of the last `overlap`
/// of the one before.
inline constexpr std::size_t segment_points = 16'384;
inline constexpr std::size_t overlap = 1'024;

/// The times of a segment's own first and last points.
struct Extent {
  Time first{};
  Time last{};
};

/// The metadata of a series.
struct Outline {
  /// Keeps the first `kept` segments, which are full, and has these points follow them.
  void replace_tail(std::size_t kept, const Points& tail);
  /// The first segment that does not end before a time; and how many start before one.
  std::size_t segment_at(Time time) const;
  std::size_t segments_before(Time time) const;

  TimeForm form{};
  std::uint64_t length = 0;
  /// No known value is further from 0.
  double magnitude = 0;
  std::vector<Extent> extents;
};

/// A series that is not computed from others. Any thread may read it.
class Track {
public:
  virtual ~Track() = default;

  const Outline& outline() const { return outline_; }
  /// Under which other peers can read it; empty if they cannot.
  virtual std::string name() const { return {}; }
  /// With its overlap. `ahead` more will be wanted next.
  virtual Points segment(std::size_t index, std::size_t ahead) const = 0;

  /// The points in a span, after up to `lead` earlier ones. It loads only their segments. Reading
  /// will go on until `horizon`.
  Points read(Span span, std::size_t lead = 0, Time horizon = Time::min()) const;

protected:
  Outline outline_;
};

/// One of the segments into which some points are cut, counted from the point `start`.
Points cut_segment(const Points& points, std::size_t start, std::size_t index);

std::shared_ptr<const Track> track_in_memory(Points points, TimeForm form);

}  // namespace pando::series
