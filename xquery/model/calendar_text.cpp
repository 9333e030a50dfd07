// The lexical forms of dates, times and Gregorian fragments (XSD 1.1, 3.3.7 to 3.3.14).

#include "xquery/model/calendar.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/lexical_scanner.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/number_text.hpp"

namespace pando {
namespace {

/// What stands in for the parts that are missing from the front of a date.
std::string_view placeholder(Type type) {
  return has_year(type) ? "" : has_month(type) ? "-" : "--";
}

class CalendarReader {
public:
  CalendarReader(std::string_view text, Type type) : text_(text), in_(text), type_(type) {}

  Item read() {
    const CivilDate date = type_ == Type::time ? CivilDate() : read_date();
    if (has_time(type_) && type_ != Type::time) {
      require(in_.take('T'));
    }
    const std::int64_t time = has_time(type_) ? read_time() : 0;
    const std::optional<std::chrono::minutes> timezone = read_timezone();
    require(in_.at_end() && date.valid() && (timezone || type_ != Type::date_time_stamp));
    if (!valid_) {
      return {};
    }
    if (std::abs(date.year) > limits::calendar_year) {
      raise("FODT0001", "the year of '{0}' is outside the range -{1} to {1}", excerpt(text_),
            limits::calendar_year);
    }
    // 24:00:00 is the start of the next day.
    return Calendar{date.days() + time / nanoseconds_per_day, time % nanoseconds_per_day, timezone}
        .item(type_);
  }

private:
  void require(bool condition) { valid_ = valid_ && condition; }

  int read_two_digits(int greatest) {
    const std::string_view digits = in_.take_digits();
    const Int128 value = value_of_digits(digits);
    require(digits.size() == 2 && value <= greatest);
    return valid_ ? static_cast<int>(value) : 0;
  }

  int read_field(char separator, int greatest) {
    require(in_.take(separator));
    return read_two_digits(greatest);
  }

  std::int64_t read_year() {
    const int sign = in_.take('-') ? -1 : 1;
    const std::string_view digits = in_.take_digits();
    require(digits.size() == 4 || (digits.size() > 4 && digits.front() != '0'));
    return sign * static_cast<std::int64_t>(
                      std::min<Int128>(value_of_digits(digits), limits::calendar_year + 1));
  }

  CivilDate read_date() {
    CivilDate date;
    require(in_.take(placeholder(type_)));
    if (has_year(type_)) {
      date.year = read_year();
    }
    if (has_month(type_)) {
      date.month = read_field('-', 12);
    }
    if (has_day(type_)) {
      date.day = read_field('-', 31);
    }
    return date;
  }

  std::int64_t read_time() {
    std::int64_t time = read_two_digits(24) * nanoseconds_per_hour;
    time += read_field(':', 59) * nanoseconds_per_minute;
    time += read_field(':', 59) * nanoseconds_per_second;
    const std::string_view fraction = in_.take('.') ? in_.take_digits() : "0";
    const bool end_of_day =
        time == nanoseconds_per_day && fraction.find_first_not_of('0') == fraction.npos;
    require(!fraction.empty() && (time < nanoseconds_per_day || end_of_day));
    return time + parse_second_fraction(fraction);
  }

  std::optional<std::chrono::minutes> read_timezone() {
    if (in_.at_end()) {
      return std::nullopt;
    }
    if (in_.take('Z')) {
      return std::chrono::minutes(0);
    }
    const bool negative = in_.take('-');
    require(negative || in_.take('+'));
    std::chrono::minutes offset = std::chrono::hours(read_two_digits(14));
    offset += std::chrono::minutes(read_field(':', 59));
    require(offset <= greatest_timezone);
    return negative ? -offset : offset;
  }

  std::string_view text_;
  LexicalScanner in_;
  Type type_;
  bool valid_ = true;
};

void append_field(std::string& out, char separator, std::int64_t value) {
  out += separator;
  append_padded(out, value, 2);
}

void append_date(std::string& out, const CivilDate& date, Type type) {
  out += placeholder(type);
  if (has_year(type)) {
    out += date.year < 0 ? "-" : "";
    append_padded(out, std::abs(date.year), 4);
  }
  if (has_month(type)) {
    append_field(out, '-', date.month);
  }
  if (has_day(type)) {
    append_field(out, '-', date.day);
  }
}

void append_time(std::string& out, const Calendar& value) {
  append_padded(out, value.hour(), 2);
  append_field(out, ':', value.minute());
  append_field(out, ':', value.second());
  append_second_fraction(out, value.nanoseconds % nanoseconds_per_second);
}

void append_timezone(std::string& out, std::int64_t minutes) {
  if (minutes == 0) {
    out += 'Z';
    return;
  }
  append_field(out, minutes < 0 ? '-' : '+', std::abs(minutes) / 60);
  append_field(out, ':', std::abs(minutes) % 60);
}

}  // namespace

Item parse_calendar(std::string_view text, Type type) {
  return CalendarReader(text, type).read();
}

void append_calendar(std::string& out, const Item& calendar) {
  const Type type = calendar.type();
  const Calendar value = Calendar::of(calendar);
  if (type != Type::time) {
    append_date(out, value.date(), type);
    out += has_time(type) ? "T" : "";
  }
  if (has_time(type)) {
    append_time(out, value);
  }
  if (value.timezone) {
    append_timezone(out, value.timezone->count());
  }
}

}  // namespace pando
