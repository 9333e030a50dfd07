#include "index/series/value_cells.hpp"

#include <fmt/format.h>

#include "index/series/time_cells.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/number_text.hpp"
#include "xquery/series/text_cursor.hpp"

namespace pando::series {
namespace {

/// What programs write for a value that they do not have.
constexpr std::string_view words_for_unknown[] = {"",    "?",    "-",    ".",   "na",
                                                  "n/a", "#n/a", "null", "nan", "none"};

bool take_group_mark(TextCursor& text, char decimal_mark) {
  return text.take(decimal_mark == '.' ? "," : ".") || text.take(" ") || text.take("'") ||
         text.take("\u00A0") || text.take("\u202F") || text.take("\u2019");
}

std::optional<double> parse_number(std::string_view cell, char mark) {
  std::optional<double> number = mark == '.' ? parse_floating<double>(cell) : std::nullopt;
  if (!number) {
    TextCursor text{cell};
    std::string plain = text.take("-") || text.take("\u2212") ? "-" : text.take("+") ? "+" : "";
    const std::string_view lead = text.digits();
    plain += lead;
    while (take_group_mark(text, mark)) {
      const std::string_view group = text.digits();
      if (group.size() != 3 || lead.empty() || lead.size() > 3 || lead.starts_with('0')) {
        return std::nullopt;
      }
      plain += group;
    }
    plain += text.take({&mark, 1}) ? "." : "";
    if (text.rest.find('.') == std::string_view::npos) {
      number = parse_floating<double>(plain.append(text.rest));
    }
  }
  return number && is_known(*number) ? number : std::nullopt;
}

}  // namespace

bool looks_like_number(std::string_view cell) {
  return parse_number(cell, '.') || parse_number(cell, ',');
}

bool ValueReader::learn(std::string_view cell) {
  if (!mark_ && cell.find_first_of(".,") != cell.npos) {
    const bool has_point = parse_number(cell, '.').has_value();
    if (has_point != parse_number(cell, ',').has_value()) {
      mark_ = has_point ? '.' : ',';
    }
  }
  return mark_.has_value();
}

double ValueReader::read(std::string_view cell) const {
  const bool is_in_doubt = !mark_ && cell.find(',') != cell.npos;
  const char mark = mark_.value_or(is_in_doubt ? ',' : '.');
  if (const std::optional<double> number = parse_number(cell, mark)) {
    if (is_in_doubt && !has_semicolons_) {
      throw BadCell(fmt::format(
          "the number '{}' is ambiguous: give --decimal comma or --decimal point", excerpt(cell)));
    }
    return *number;
  }
  for (const std::string_view word : words_for_unknown) {
    if (TextCursor text{cell}; text.take(word) && text.empty()) {
      return unknown;
    }
  }
  if (cell == "!") {
    return absent;
  }
  throw BadCell(fmt::format("'{}' is not a finite number{}", excerpt(cell),
                            !looks_like_number(cell) ? ""
                            : mark == '.'            ? " with a decimal point: see --decimal"
                                                     : " with a decimal comma: see --decimal"));
}

}  // namespace pando::series
