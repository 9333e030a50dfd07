#include "xquery/functions/ietf_date.hpp"

#include <span>

#include "xquery/model/ascii.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/lexical_scanner.hpp"

namespace pando {
namespace {

constexpr std::string_view day_names[] = {"monday",   "tuesday", "wednesday", "thursday", "friday",
                                          "saturday", "sunday",  "mon",       "tue",      "wed",
                                          "thu",      "fri",     "sat",       "sun"};
constexpr std::string_view month_names[] = {"jan", "feb", "mar", "apr", "may", "jun",
                                            "jul", "aug", "sep", "oct", "nov", "dec"};
constexpr std::string_view zone_names[] = {"utc", "ut",  "gmt", "est", "edt", "cst",
                                           "cdt", "mst", "mdt", "pst", "pdt"};
constexpr int zone_hours[] = {0, 0, 0, -5, -4, -6, -5, -7, -6, -8, -7};

class IetfDateReader {
public:
  explicit IetfDateReader(std::string_view text)
      : text_(text), lowered_(ascii_lower_case(trim(text))), in_(lowered_) {}

  Calendar read() {
    if (take_name(day_names)) {
      in_.take(',');
      expect_space();
    }
    if (const std::optional<std::size_t> month = take_name(month_names)) {
      date_.month = static_cast<int>(*month) + 1;
      read_rest_of_asctime();
    } else {
      read_date();
      expect_space();
      read_time();
    }
    expect(in_.at_end(), "nothing more");
    expect(date_.valid(), "a day that the month has");
    return Calendar{date_.days(), 0, timezone_}.plus({0, time_});
  }

private:
  void expect(bool condition, std::string_view what) const {
    if (!condition) {
      raise("FORG0010", "'{}' is not an IETF date: expected {}", excerpt(text_), what);
    }
  }

  bool skip_space() { return !in_.take_while(is_space).empty(); }
  void expect_space() { expect(skip_space(), "a space"); }

  std::optional<std::size_t> take_name(std::span<const std::string_view> names) {
    const auto found = std::ranges::find_if(names, [&](auto name) { return in_.take(name); });
    return found == names.end() ? std::nullopt : std::optional<std::size_t>(found - names.begin());
  }

  /// One or two digits, or exactly two.
  int read_number(std::size_t fewest_digits, int greatest, std::string_view what) {
    const std::string_view digits = in_.take_digits();
    const Int128 value = value_of_digits(digits);
    expect(digits.size() >= fewest_digits && digits.size() <= 2 && value <= greatest, what);
    return static_cast<int>(value);
  }

  void read_separator() {
    const bool spaced = skip_space();
    expect(in_.take('-') || spaced, "a space or a hyphen");
    skip_space();
  }

  void read_year() {
    const std::string_view digits = in_.take_digits();
    expect(digits.size() == 2 || digits.size() == 4, "a year of two or four digits");
    date_.year = static_cast<int>(value_of_digits(digits)) + (digits.size() == 2 ? 1900 : 0);
  }

  void read_date() {
    date_.day = read_number(1, 31, "a day");
    read_separator();
    const std::optional<std::size_t> month = take_name(month_names);
    expect(month.has_value(), "a month");
    date_.month = static_cast<int>(*month) + 1;
    read_separator();
    read_year();
  }

  void read_rest_of_asctime() {
    read_separator();
    date_.day = read_number(1, 31, "a day");
    expect_space();
    read_time();
    expect_space();
    read_year();
  }

  void read_time() {
    time_ = read_number(1, 24, "an hour") * nanoseconds_per_hour;
    expect(in_.take(':'), "a colon after the hour");
    time_ += read_number(2, 59, "minutes") * nanoseconds_per_minute;
    if (in_.take(':')) {
      time_ += read_number(2, 59, "seconds") * nanoseconds_per_second;
      const std::string_view fraction = in_.take('.') ? in_.take_digits() : "0";
      expect(!fraction.empty(), "digits after the point");
      time_ += parse_second_fraction(fraction);
    }
    expect(time_ <= nanoseconds_per_day, "a time no later than 24:00");
    read_timezone();
  }

  void read_timezone() {
    const LexicalScanner before = in_;
    skip_space();
    if (const std::optional<std::size_t> zone = take_name(zone_names)) {
      timezone_ = std::chrono::hours(zone_hours[*zone]);
    } else if (const bool negative = in_.take('-'); negative || in_.take('+')) {
      timezone_ = read_offset() * (negative ? -1 : 1);
      skip_zone_comment();
    } else {
      in_ = before;
    }
  }

  /// `5`, `05`, `05:`, `5:30`, `530` or `0530`.
  std::chrono::minutes read_offset() {
    std::string_view hours = in_.take_digits();
    std::string_view minutes;
    if (hours.size() > 2) {
      minutes = hours.substr(hours.size() - 2);
      hours.remove_suffix(2);
    } else if (in_.take(':')) {
      minutes = in_.take_digits();
    }
    const Int128 offset = value_of_digits(hours) * 60 + value_of_digits(minutes);
    expect(!hours.empty() && hours.size() <= 2 && (minutes.empty() || minutes.size() == 2) &&
               value_of_digits(minutes) < 60 && offset <= greatest_timezone.count(),
           "a timezone offset of at most 14:00");
    return std::chrono::minutes(static_cast<int>(offset));
  }

  void skip_zone_comment() {
    const LexicalScanner before = in_;
    skip_space();
    if (!in_.take('(')) {
      in_ = before;
      return;
    }
    skip_space();
    expect(take_name(zone_names).has_value(), "the name of a timezone");
    skip_space();
    expect(in_.take(')'), "')'");
  }

  std::string_view text_;
  std::string lowered_;
  LexicalScanner in_;
  CivilDate date_;
  std::int64_t time_ = 0;
  std::chrono::minutes timezone_{0};
};

}  // namespace

Calendar parse_ietf_date(std::string_view text) {
  return IetfDateReader(text).read();
}

}  // namespace pando
