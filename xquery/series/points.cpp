#include "xquery/series/points.hpp"

#include <algorithm>

namespace pando::series {
namespace {

bool are_same(const Vector<Time>& left, const Vector<Time>& right) {
  return left.size() == right.size() &&
         (left.data() == right.data() || std::ranges::equal(left, right));
}

Vector<Time> union_of(const Vector<Time>& left, const Vector<Time>& right) {
  const Vector<Time> times(left.size() + right.size());
  const auto end =
      std::set_union(left.begin(), left.end(), right.begin(), right.end(), times.begin());
  return times.part(0, end - times.begin());
}

Values spread(const Points& points, const Vector<Time>& calendar) {
  Values values(calendar.size());
  for (std::size_t at = 0, own = 0; at < calendar.size(); ++at) {
    const bool is_own = own < points.size() && points.times[own] == calendar[at];
    values[at] = is_own ? points.values[own++] : absent;
  }
  return values;
}

}  // namespace

Points Points::concatenation(std::span<const Points> parts) {
  if (parts.size() == 1) {
    return parts.front();
  }
  std::size_t size = 0;
  for (const Points& part : parts) {
    size += part.size();
  }
  Points whole = of_size(size);
  std::ptrdiff_t at = 0;
  for (const Points& part : parts) {
    std::ranges::copy(part.times, whole.times.begin() + at);
    std::ranges::copy(part.values, whole.values.begin() + at);
    at += std::ssize(part.times);
  }
  return whole;
}

std::size_t Points::count_before(Time time) const {
  return std::ranges::lower_bound(times, time) - times.begin();
}

Points Points::within(Span span, std::size_t lead) const {
  const std::size_t first = count_before(span.from);
  return part(first - std::min(first, lead), std::max(first, count_before(span.to)));
}

void align(std::span<Points> all) {
  Vector<Time> calendar = all.front().times;
  for (const Points& points : all) {
    if (!are_same(calendar, points.times)) {
      calendar = union_of(calendar, points.times);
    }
  }
  for (Points& points : all) {
    points = {calendar,
              points.size() == calendar.size() ? points.values : spread(points, calendar)};
  }
}

}  // namespace pando::series
