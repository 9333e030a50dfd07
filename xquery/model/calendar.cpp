#include "xquery/model/calendar.hpp"

#include <algorithm>

#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"

namespace pando {
namespace {

namespace chrono = std::chrono;

// The years of <chrono> have 16 bits, so it is given only the place within a 400-year cycle.
constexpr std::int64_t cycle_years = 400;
constexpr std::int64_t cycle_days = 146'097;

chrono::year year_in_cycle(std::int64_t year) {
  return chrono::year(static_cast<int>(floor_modulo(year, cycle_years)));
}

struct [[gnu::packed]] PackedCalendar {
  std::int64_t days : 44;
  std::uint64_t nanoseconds : 47;
  std::int64_t timezone : 12;
  bool has_timezone : 1;
};

void check_year(Int128 year) {
  if (year > limits::calendar_year || year < -limits::calendar_year) {
    raise("FODT0001", "the year is outside the range -{0} to {0}", limits::calendar_year);
  }
}

Calendar moved(Calendar value, Int128 nanoseconds) {
  nanoseconds += value.nanoseconds;
  value.days += static_cast<std::int64_t>(floor_divide(nanoseconds, nanoseconds_per_day));
  value.nanoseconds = floor_modulo(nanoseconds, nanoseconds_per_day);
  return value;
}

/// The day that stands for this one in a type that lacks some of its parts.
std::int64_t reference_day(std::int64_t days, Type type) {
  const CivilDate date = CivilDate::from_days(days);
  const CivilDate reference;
  return CivilDate{has_year(type) ? date.year : reference.year,
                   has_month(type) ? date.month : reference.month,
                   has_day(type) ? date.day : reference.day}
      .days();
}

}  // namespace

CivilDate CivilDate::from_days(std::int64_t days) {
  const chrono::year_month_day date{chrono::sys_days(chrono::days(floor_modulo(days, cycle_days)))};
  return {static_cast<int>(date.year()) + floor_divide(days, cycle_days) * cycle_years,
          static_cast<int>(static_cast<unsigned>(date.month())),
          static_cast<int>(static_cast<unsigned>(date.day()))};
}

std::int64_t CivilDate::days() const {
  const chrono::sys_days in_cycle = year_in_cycle(year) / month / day;
  return in_cycle.time_since_epoch().count() + floor_divide(year, cycle_years) * cycle_days;
}

int CivilDate::days_in_month() const {
  return static_cast<int>(
      static_cast<unsigned>((year_in_cycle(year) / month / chrono::last).day()));
}

Calendar Calendar::of(const Item& item) {
  const auto packed = item.unpacked<PackedCalendar>();
  Calendar value{packed.days, static_cast<std::int64_t>(packed.nanoseconds)};
  if (packed.has_timezone) {
    value.timezone = chrono::minutes(static_cast<int>(packed.timezone));
  }
  return value;
}

Calendar Calendar::at(chrono::system_clock::time_point instant, chrono::minutes timezone) {
  const Calendar epoch{0, 0, chrono::minutes(0)};
  return moved(epoch, chrono::nanoseconds(instant.time_since_epoch()).count())
      .in_timezone(timezone);
}

Item Calendar::item(Type type) const {
  const bool whole_date = has_year(type) && has_day(type);
  const std::int64_t kept_days = whole_date ? days : reference_day(days, type);
  if (std::abs(kept_days) > limits::calendar_year) {
    check_year(CivilDate::from_days(kept_days).year);
  }
  PackedCalendar packed{};
  packed.days = kept_days;
  packed.nanoseconds = has_time(type) ? nanoseconds : 0;
  packed.timezone = timezone ? timezone->count() : 0;
  packed.has_timezone = timezone.has_value();
  return Item::packed(type, packed);
}

Int128 Calendar::instant(chrono::minutes implicit_timezone) const {
  const std::int64_t offset = timezone.value_or(implicit_timezone).count() * nanoseconds_per_minute;
  return Int128{days} * nanoseconds_per_day + nanoseconds - offset;
}

Calendar Calendar::plus(const Duration& duration) const {
  Calendar result = *this;
  if (duration.months != 0) {
    CivilDate target = date();
    const Int128 months = target.year * 12 + (target.month - 1) + duration.months;
    check_year(floor_divide(months, 12));
    target.year = static_cast<std::int64_t>(floor_divide(months, 12));
    target.month = static_cast<int>(floor_modulo(months, 12)) + 1;
    target.day = std::min(target.day, target.days_in_month());
    result.days = target.days();
  }
  return moved(result, duration.nanoseconds);
}

Calendar Calendar::in_timezone(chrono::minutes target) const {
  const chrono::minutes shift = target - timezone.value_or(target);
  return moved({days, nanoseconds, target}, shift.count() * nanoseconds_per_minute);
}

}  // namespace pando
