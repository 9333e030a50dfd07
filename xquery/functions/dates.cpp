// Functions on dates and times (Functions and Operators 9.3 to 9.6, 9.9, and 15.3 to 15.6).

#include "xquery/eval/dynamic_context.hpp"
#include "xquery/functions/families.hpp"
#include "xquery/functions/ietf_date.hpp"
#include "xquery/model/calendar.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/decimal.hpp"

namespace pando {
namespace {

Item timezone_item(std::chrono::minutes offset) {
  return Duration{0, offset.count() * nanoseconds_per_minute}.item(Type::day_time_duration);
}

std::chrono::minutes timezone_from(const Item& duration) {
  const Int128 nanoseconds = Duration::of(duration).nanoseconds;
  const std::chrono::minutes offset(
      static_cast<std::int64_t>(nanoseconds / nanoseconds_per_minute));
  if (nanoseconds % nanoseconds_per_minute != 0 || abs(offset) > greatest_timezone) {
    raise("FODT0003", "{} is not a timezone: whole minutes, up to 14 hours either way",
          to_text(duration));
  }
  return offset;
}

Item year(const Calendar& value) {
  return Item::integer(value.date().year);
}

Item month(const Calendar& value) {
  return Item::integer(value.date().month);
}

Item day(const Calendar& value) {
  return Item::integer(value.date().day);
}

Item hours(const Calendar& value) {
  return Item::integer(value.hour());
}

Item minutes(const Calendar& value) {
  return Item::integer(value.minute());
}

Item seconds(const Calendar& value) {
  return make_decimal(value.nanoseconds % nanoseconds_per_minute, second_digits);
}

Item zone(const Calendar& value) {
  return value.timezone ? timezone_item(*value.timezone) : Item();
}

template <Item (*component)(const Calendar&)>
Sequence extract(Call& call) {
  return call.item(0) ? component(Calendar::of(call.item(0))) : Item();
}

Sequence date_time(Call& call) {
  if (!call.item(0) || !call.item(1)) {
    return {};
  }
  const Calendar date = Calendar::of(call.item(0));
  const Calendar time = Calendar::of(call.item(1));
  if (date.timezone && time.timezone && date.timezone != time.timezone) {
    raise("FORG0008", "the date {} and the time {} have different timezones", to_text(call.item(0)),
          to_text(call.item(1)));
  }
  return Calendar{date.days, time.nanoseconds, date.timezone ? date.timezone : time.timezone}.item(
      Type::date_time);
}

template <Type type>
Sequence adjust(Call& call) {
  if (!call.item(0)) {
    return {};
  }
  const Calendar value = Calendar::of(call.item(0));
  if (call.arity() == 1) {
    return value.in_timezone(call.timezone()).item(type);
  }
  if (!call.item(1)) {
    return Calendar{value.days, value.nanoseconds}.item(type);
  }
  return value.in_timezone(timezone_from(call.item(1))).item(type);
}

template <Type type>
Sequence current(Call& call) {
  return Calendar::at(call.dynamic().settings().now, call.timezone()).item(type);
}

Sequence implicit_timezone(Call& call) {
  return timezone_item(call.timezone());
}

Sequence ietf_date(Call& call) {
  return call.item(0) ? parse_ietf_date(call.text(0)).item(Type::date_time) : Item();
}

constexpr Builtin functions[] = {
    {"fn:dateTime(xs:date?, xs:time?) as xs:dateTime?", date_time},
    {"fn:year-from-dateTime(xs:dateTime?) as xs:integer?", extract<year>},
    {"fn:month-from-dateTime(xs:dateTime?) as xs:integer?", extract<month>},
    {"fn:day-from-dateTime(xs:dateTime?) as xs:integer?", extract<day>},
    {"fn:hours-from-dateTime(xs:dateTime?) as xs:integer?", extract<hours>},
    {"fn:minutes-from-dateTime(xs:dateTime?) as xs:integer?", extract<minutes>},
    {"fn:seconds-from-dateTime(xs:dateTime?) as xs:decimal?", extract<seconds>},
    {"fn:timezone-from-dateTime(xs:dateTime?) as xs:dayTimeDuration?", extract<zone>},
    {"fn:year-from-date(xs:date?) as xs:integer?", extract<year>},
    {"fn:month-from-date(xs:date?) as xs:integer?", extract<month>},
    {"fn:day-from-date(xs:date?) as xs:integer?", extract<day>},
    {"fn:timezone-from-date(xs:date?) as xs:dayTimeDuration?", extract<zone>},
    {"fn:hours-from-time(xs:time?) as xs:integer?", extract<hours>},
    {"fn:minutes-from-time(xs:time?) as xs:integer?", extract<minutes>},
    {"fn:seconds-from-time(xs:time?) as xs:decimal?", extract<seconds>},
    {"fn:timezone-from-time(xs:time?) as xs:dayTimeDuration?", extract<zone>},
    {"fn:adjust-dateTime-to-timezone(xs:dateTime?[, xs:dayTimeDuration?]) as xs:dateTime?",
     adjust<Type::date_time>},
    {"fn:adjust-date-to-timezone(xs:date?[, xs:dayTimeDuration?]) as xs:date?", adjust<Type::date>},
    {"fn:adjust-time-to-timezone(xs:time?[, xs:dayTimeDuration?]) as xs:time?", adjust<Type::time>},
    {"fn:current-dateTime() as xs:dateTimeStamp", current<Type::date_time_stamp>},
    {"fn:current-date() as xs:date", current<Type::date>},
    {"fn:current-time() as xs:time", current<Type::time>},
    {"fn:implicit-timezone() as xs:dayTimeDuration", implicit_timezone},
    {"fn:parse-ietf-date(xs:string?) as xs:dateTime?", ietf_date},
};

}  // namespace

Family date_functions() {
  return functions;
}

}  // namespace pando
