#pragma once

#include "index/series/time_cells.hpp"

/// Series as people save them.
namespace pando::series {

/// Which of two values for one time counts.
enum class Keep : std::uint8_t { first, last };

/// Each member is a flag of the command line.
struct FileOptions {
  std::optional<std::string> column;
  std::optional<std::string> time_column;
  std::optional<DateStyle> dates;
  std::optional<char> decimal_mark;
  std::optional<Keep> duplicates;
  std::string encoding;
};

struct SeriesFile {
  /// CSV or the XML form, which may be compressed with gzip; "-" is standard input. Raises a
  /// located FODC0002.
  static SeriesFile read(const std::string& path, const FileOptions& options);

  /// Raises an error at the line of the earliest point.
  [[noreturn]] void refuse_start(const std::string& message) const;

  Points points;
  TimeForm form{};
  std::string path;
  std::size_t earliest_line = 0;
};

}  // namespace pando::series
