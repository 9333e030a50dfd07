#pragma once

#include <optional>
#include <string>

namespace pando {

/// What stands between the brackets of a date picture (Functions and Operators 9.8.4.1 and 2),
/// such as `MNn,3-3`.
struct CalendarMarker {
  /// Raises FOFD1340 if it is not one.
  explicit CalendarMarker(std::u32string_view written);

  /// Raises FOFD1340.
  [[noreturn]] void reject(std::string_view cause) const;
  std::u32string_view default_presentation() const;

  /// For messages.
  std::string text;
  char component = 0;
  std::u32string presentation;
  bool ordinal = false;
  bool traditional = false;
  std::size_t least_width = 0;
  std::optional<std::size_t> greatest_width;

private:
  void read_width(std::string_view width);
};

}  // namespace pando
