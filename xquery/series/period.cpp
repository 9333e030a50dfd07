#include "xquery/series/period.hpp"

#include "xquery/model/error.hpp"
#include "xquery/series/times.hpp"

namespace pando::series {

namespace {

using std::chrono::days;

constexpr days first_monday{4};

Time start_of_month(std::int64_t months_since_1970) {
  return start_of({1970 + floor_divide(months_since_1970, 12),
                   static_cast<int>(floor_modulo(months_since_1970, 12)) + 1});
}

std::int64_t month_of(Time time) {
  const CivilDate date = CivilDate::from_days(std::chrono::floor<days>(time).count());
  return (date.year - 1970) * 12 + date.month - 1;
}

std::int64_t floor_to(std::int64_t number, std::int64_t step) {
  return number - floor_modulo(number, step);
}

}  // namespace

Period Period::of(const Duration& duration) {
  const Int128 microseconds = duration.nanoseconds / 1000;
  if ((duration.months > 0) == (microseconds > 0) || duration.months > 12 * year_count ||
      microseconds > Time(days(366 * year_count)).count()) {
    raise("FORG0001",
          "a series is resampled by months or by days and time, from a microsecond to {} years",
          year_count);
  }
  return {static_cast<std::int64_t>(duration.months),
          Time(static_cast<std::int64_t>(microseconds))};
}

Time Period::usual_length() const {
  return length + months * std::chrono::months(1);
}

Time Period::floor(Time time) const {
  if (months > 0) {
    return start_of_month(floor_to(month_of(time), months));
  }
  const Time origin = length % std::chrono::weeks(1) == Time() ? first_monday : Time();
  return origin + Time(floor_to((time - origin).count(), length.count()));
}

Time Period::next(Time start) const {
  return months > 0 ? start_of_month(month_of(start) + months) : start + length;
}

Span Period::covered(Span starts) const {
  const auto ceiling = [this](Time time) {
    return time == Time::min() || time == Time::max() ? time : next(floor(time - Time(1)));
  };
  return {ceiling(starts.from), ceiling(starts.to)};
}

}  // namespace pando::series
