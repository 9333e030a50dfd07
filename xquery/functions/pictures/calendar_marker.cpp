#include "xquery/functions/pictures/calendar_marker.hpp"

#include "xquery/functions/pictures/digit_pattern.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/lexical_scanner.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

bool is_one_of(char32_t c, std::u32string_view choices) {
  return choices.find(c) != choices.npos;
}

}  // namespace

CalendarMarker::CalendarMarker(std::u32string_view written) : text(from_characters(written)) {
  presentation = written;
  std::erase_if(presentation, is_space);
  if (presentation.empty() || !is_one_of(presentation.front(), U"YMDdFWwHhPmsfZzCE")) {
    reject("it names no component");
  }
  component = static_cast<char>(presentation.front());
  presentation.erase(0, 1);

  if (const std::size_t comma = presentation.rfind(','); comma != presentation.npos) {
    read_width(from_characters(presentation.substr(comma + 1)));
    presentation.resize(comma);
  }
  // Alone, `a` is the alphabetic numbering; the other three only ever modify.
  if (!presentation.empty() && presentation != U"a" && is_one_of(presentation.back(), U"atco")) {
    ordinal = presentation.back() == 'o';
    traditional = presentation.back() == 't';
    presentation.pop_back();
  }
  if (presentation.empty()) {
    presentation = default_presentation();
  }
}

void CalendarMarker::reject(std::string_view cause) const {
  raise("FOFD1340", "[{}] is not valid in a date picture: {}", excerpt(text), cause);
}

std::u32string_view CalendarMarker::default_presentation() const {
  if (is_one_of(component, U"FPCE")) {
    return U"n";
  }
  if (is_one_of(component, U"Zz")) {
    return U"01:01";
  }
  return is_one_of(component, U"ms") ? U"01" : U"1";
}

void CalendarMarker::read_width(std::string_view width) {
  LexicalScanner in(width);
  const auto read_bound = [&]() -> std::optional<std::size_t> {
    if (in.take('*')) {
      return std::nullopt;
    }
    const Int128 bound = value_of_digits(in.take_digits());
    if (bound == 0) {
      reject("a width is '*' or a number from 1");
    }
    return static_cast<std::size_t>(std::min<Int128>(bound, limits::picture_characters + 1));
  };
  least_width = read_bound().value_or(0);
  greatest_width = in.take('-') ? read_bound() : std::nullopt;
  if (!in.at_end() || least_width > greatest_width.value_or(least_width)) {
    reject("the width is not a minimum, or a minimum and a maximum");
  }
  if (least_width > limits::picture_characters) {
    reject("the width is too great");
  }
}

}  // namespace pando
