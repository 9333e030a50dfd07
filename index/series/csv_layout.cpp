#include "index/series/csv_layout.hpp"

#include <algorithm>
#include <charconv>
#include <functional>

#include <fmt/format.h>

#include "index/series/time_cells.hpp"
#include "index/series/value_cells.hpp"
#include "xquery/model/error.hpp"
#include "xquery/series/text_cursor.hpp"

namespace pando::series {
namespace {

using Rows = std::span<const CsvRow>;

constexpr std::size_t sampled_rows = 500;
constexpr std::size_t sampled_bytes = 1 << 20;
/// The rarer in other text come first.
constexpr std::string_view delimiters = "\t;|, ";
constexpr std::string_view names_of_times[] = {"time", "timestamp", "date", "epoch", "datetime"};

/// What the first row of data is known by, with the surest first.
enum class Sign : std::uint8_t { date_and_number, two_numbers, date };

std::vector<CsvRow> sample(std::string_view text, char delimiter) {
  std::vector<CsvRow> rows;
  CsvRows all(text.substr(0, sampled_bytes), delimiter);
  for (CsvRow row; rows.size() < sampled_rows && all.next(row);) {
    rows.push_back(row);
  }
  return rows;
}

bool same_name(std::string_view left, std::string_view right) {
  return std::ranges::equal(left, right, {}, ascii_lower, ascii_lower);
}

std::optional<std::size_t> column_named(Rows headers, std::string_view name) {
  for (auto row = headers.rbegin(); row != headers.rend(); ++row) {
    const auto cell = std::ranges::find_if(row->cells, std::bind_front(same_name, name));
    if (cell != row->cells.end() && row->cells.size() > 1) {
      return cell - row->cells.begin();
    }
  }
  return std::nullopt;
}

std::optional<std::size_t> column_given(Rows headers, std::string_view given) {
  std::size_t number = 0;
  const auto end = std::from_chars(given.data(), given.data() + given.size(), number).ptr;
  const std::optional<std::size_t> named = column_named(headers, given);
  return named || end != given.data() + given.size() || number == 0 ? named : number - 1;
}

bool has_number(const CsvRow& row, std::size_t besides) {
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    if (column != besides && looks_like_number(row[column])) {
      return true;
    }
  }
  return false;
}

/// The column of the time, if the last of some rows shows the sign.
std::optional<std::size_t> time_column_of(Rows rows, Sign sign,
                                          const std::optional<std::string>& given) {
  const CsvRow& row = rows.back();
  const Rows above = rows.first(rows.size() - 1);
  std::optional<std::size_t> column;
  if (given) {
    column = column_given(above, *given);
  } else if (sign == Sign::two_numbers) {
    for (const std::string_view name : names_of_times) {
      column = column ? column : column_named(above, name);
    }
    column = column.value_or(0);
  } else {
    column = std::ranges::find_if(row.cells, looks_like_date) - row.cells.begin();
  }
  const bool shows = column && row.cells.size() > 1 &&
                     (sign == Sign::two_numbers ? looks_like_epoch(row[*column])
                                                : looks_like_date(row[*column])) &&
                     (sign == Sign::date || has_number(row, *column));
  return shows ? column : std::nullopt;
}

/// A row of data that is faulty, or has no value, must not pass for a header.
bool is_data_too(Rows rows, std::size_t time) {
  const CsvRow& row = rows.back();
  if (row.cells.size() < 2 || looks_like_date(row[time]) || looks_like_epoch(row[time])) {
    return row.cells.size() >= 2;
  }
  const auto is_header = [time](const CsvRow& it) {
    return !it[1].empty() && !has_number(it, time);
  };
  return has_number(row, time) && (!TextCursor{row[time]}.digits().empty() ||
                                   (rows.size() > 1 && is_header(rows[rows.size() - 2])));
}

std::string label(const CsvLayout& layout, std::size_t column) {
  return layout.header[column].empty() ? std::to_string(column + 1)
                                       : excerpt(layout.header[column]);
}

std::size_t value_column_of(const CsvLayout& layout, Rows above, Rows data,
                            const std::optional<std::string>& given) {
  std::size_t width = layout.header.cells.size();
  for (const CsvRow& row : data) {
    width = std::max(width, row.cells.size());
  }
  std::vector<std::size_t> numeric;
  std::vector<std::string> labels;
  for (std::size_t column = 0; column < width; ++column) {
    const auto is_number = [column](const CsvRow& row) { return looks_like_number(row[column]); };
    const bool numbers_rows = column == 0 && !above.empty() && layout.header[0].empty();
    if (column != layout.time && !numbers_rows && std::ranges::any_of(data, is_number)) {
      numeric.push_back(column);
      labels.push_back(label(layout, column));
    }
  }
  const std::optional<std::size_t> chosen = column_given(above, given.value_or("value"));
  if (chosen && *chosen < width && chosen != layout.time) {
    return *chosen;
  }
  if (given) {
    throw BadCell(fmt::format("there is no column of values '{}'; those with numbers are: {}",
                              excerpt(*given), fmt::join(labels, ", ")));
  }
  if (numeric.size() > 1) {
    throw BadCell(fmt::format("line {} has several columns of numbers; pick one with --column: {}",
                              layout.first_line, fmt::join(labels, ", ")));
  }
  return numeric.empty() ? layout.time + (layout.has_clock ? 2 : 1) : numeric.front();
}

}  // namespace

CsvLayout CsvLayout::of(std::string_view text, const std::optional<std::string>& time_column,
                        const std::optional<std::string>& value_column) {
  for (const Sign sign : {Sign::date_and_number, Sign::two_numbers, Sign::date}) {
    for (const char delimiter : delimiters) {
      const std::vector<CsvRow> sampled = sample(text, delimiter);
      const Rows rows = sampled;
      for (std::size_t first = 0; first < rows.size(); ++first) {
        const auto time = time_column_of(rows.first(first + 1), sign, time_column);
        if (!time) {
          continue;
        }
        const bool has_clock =
            looks_like_clock(rows[first][*time + 1]) && sign != Sign::two_numbers;
        while (first > 0 && is_data_too(rows.first(first), *time)) {
          --first;
        }
        CsvLayout layout{delimiter,
                         first > 0 ? rows[first - 1] : CsvRow(),
                         text.substr(rows[first].text.data() - text.data()),
                         rows[first].line,
                         *time,
                         has_clock};
        layout.value =
            value_column_of(layout, rows.first(first), rows.subspan(first), value_column);
        return layout;
      }
    }
  }
  throw BadCell(
      fmt::format("none of its first {} rows has a time{} and a value, such as "
                  "2020-01-31,1.5",
                  sampled_rows, time_column ? fmt::format(" in '{}'", excerpt(*time_column)) : ""));
}

}  // namespace pando::series
