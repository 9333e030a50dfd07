#pragma once

#include <array>
#include <stdexcept>

#include "xquery/series/times.hpp"

namespace pando::series {

/// A cell cannot be read. The message says why, and which option would settle it.
struct BadCell : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The last is that of spreadsheets: days since 1899-12-30.
enum class DateStyle : std::uint8_t { dmy, mdy, ymd, epoch, epoch_ms, serial };
inline constexpr std::array<std::string_view, 6> date_style_names{"dmy",   "mdy",      "ymd",
                                                                  "epoch", "epoch-ms", "serial"};

/// Whether it has the shape of a date or a date-time, whatever its numbers.
bool looks_like_date(std::string_view cell);
bool looks_like_clock(std::string_view cell);
bool looks_like_epoch(std::string_view cell);

/// Reads the times of one file, which are all in one style.
class TimeReader {
public:
  explicit TimeReader(std::optional<DateStyle> given) : style_(given), is_given_(given) {}

  /// Takes the cells ahead of reading, until one shows the style, and says whether one has.
  bool learn(std::string_view cell);
  /// Throws BadCell.
  Stamp read(std::string_view cell) const;

private:
  Stamp read_number(std::string_view cell) const;

  std::optional<DateStyle> style_;
  bool is_given_;
};

}  // namespace pando::series
