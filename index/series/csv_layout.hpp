#pragma once

#include <optional>
#include <string>

#include "index/series/csv_rows.hpp"

namespace pando::series {

/// Where the times and the values are in a file, as its first rows show.
struct CsvLayout {
  /// Columns may be given by name, or by number from 1. Throws BadCell.
  static CsvLayout of(std::string_view text, const std::optional<std::string>& time_column,
                      const std::optional<std::string>& value_column);

  CsvRows rows() const { return {data, delimiter, first_line}; }

  char delimiter = ',';
  /// It has no cells if there is none.
  CsvRow header;
  /// From the first row with a point on.
  std::string_view data;
  std::size_t first_line = 1;
  std::size_t time = 0;
  /// Whether the next column has the time of day.
  bool has_clock = false;
  std::size_t value = 0;
};

}  // namespace pando::series
