#include "index/series/csv_rows.hpp"

#include <algorithm>

#include "xquery/model/unicode.hpp"

namespace pando::series {

std::size_t CsvRows::quoted_length() const {
  if (!rest_.starts_with('"')) {
    return 0;
  }
  std::size_t quote = rest_.find('"', 1);
  while (quote != rest_.npos && rest_.substr(quote).starts_with("\"\"")) {
    quote = rest_.find('"', quote + 2);
  }
  return quote == rest_.npos ? 0 : quote + 1;
}

std::string_view CsvRows::take_cell() {
  rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size()));
  std::size_t end = quoted_length();
  const std::string_view quoted = rest_.substr(0, end);
  while (end < rest_.size() && !ends_cell(rest_[end])) {
    ++end;
  }
  const std::string_view cell = trim(rest_.substr(0, end));
  rest_.remove_prefix(end);
  line_ += std::ranges::count(quoted, '\n');
  return !quoted.empty() && cell == quoted ? trim(cell.substr(1, cell.size() - 2)) : cell;
}

bool CsvRows::next(CsvRow& row) {
  while (!rest_.empty()) {
    const std::string_view start = rest_;
    row.cells.clear();
    row.line = line_;
    if (rest_.starts_with('#')) {
      rest_.remove_prefix(std::min(rest_.find_first_of("\r\n"), rest_.size()));
    } else {
      for (row.cells.push_back(take_cell()); rest_.starts_with(delimiter_);) {
        rest_.remove_prefix(1);
        row.cells.push_back(take_cell());
      }
    }
    row.text = start.substr(0, start.size() - rest_.size());
    rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : rest_.empty() ? 0 : 1);
    ++line_;
    if (!std::ranges::all_of(row.cells, &std::string_view::empty)) {
      return true;
    }
  }
  return false;
}

}  // namespace pando::series
