#pragma once

#include <string_view>
#include <vector>

namespace pando::series {

struct CsvRow {
  /// Empty for one past the last.
  std::string_view operator[](std::size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view();
  }

  /// Without their quotes and the spaces around them.
  std::vector<std::string_view> cells;
  /// From 1.
  std::size_t line = 0;
  std::string_view text;
};

/// The rows of RFC 4180, with any ends of lines. It passes over those that are blank or start with
/// `#`. As a delimiter, a space stands for any number.
class CsvRows {
public:
  CsvRows(std::string_view text, char delimiter, std::size_t first_line = 1)
      : rest_(text), delimiter_(delimiter), line_(first_line) {}

  /// False at the end.
  bool next(CsvRow& row);

private:
  std::string_view take_cell();
  /// How far a quoted cell reaches; 0 if none starts here.
  std::size_t quoted_length() const;
  bool ends_cell(char c) const { return c == delimiter_ || c == '\n' || c == '\r'; }

  std::string_view rest_;
  char delimiter_;
  std::size_t line_;
};

}  // namespace pando::series
