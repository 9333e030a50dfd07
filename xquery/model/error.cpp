#include "xquery/model/error.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

/// The line, cut to a window around the column, with a caret beneath.
std::string caret_lines(const Location& location) {
  constexpr std::size_t window = 110;
  const std::u32string line = to_characters(location.line_text);
  const std::size_t column = std::min(location.column - 1, line.size());
  const std::size_t first = column > window - 30 ? column - window / 2 : 0;

  std::string text = first > 0 ? "  ..." : "  ";
  std::string caret(text.size(), ' ');
  for (std::size_t i = first; i < std::min(line.size(), first + window); ++i) {
    append_character(text, line[i] < ' ' && line[i] != '\t' ? ' ' : line[i]);
    if (i < column) {
      caret += line[i] == '\t' ? '\t' : ' ';
    }
  }
  return fmt::format("\n{}{}\n{}^", text, line.size() > first + window ? "..." : "", caret);
}

}  // namespace

Error::Error(QName code, std::string message, Sequence value)
    : code_(std::move(code)), message_(std::move(message)), value_(std::move(value)) {}

Error::Error(std::string_view code, std::string message)
    : Error(QName(ns::err, code, "err"), std::move(message)) {}

Error& Error::locate(Location location) {
  if (!location_) {
    location_ = std::move(location);
  }
  return *this;
}

std::string Error::report() const {
  std::string text;
  if (location_) {
    text = location_->line == 0
               ? fmt::format("{}: ", location_->file)
               : fmt::format("{}:{}:{}: ", location_->file, location_->line, location_->column);
  }
  const std::string code = code_.uri() == ns::err ? std::string(code_.local()) : code_.display();
  text += fmt::format("error {}: {}", code, message_);
  if (location_ && location_->column > 0 && !location_->line_text.empty() &&
      find_invalid_utf8(location_->line_text) == std::string_view::npos) {
    text += caret_lines(*location_);
  }
  return text;
}

void raise_formatted(std::string_view code, fmt::string_view format, fmt::format_args arguments) {
  throw Error(code, fmt::vformat(format, arguments));
}

std::string excerpt(std::string_view text) {
  std::size_t length = 60;
  if (text.size() <= length) {
    return std::string(text);
  }
  while (length > 0 && is_continuation(text[length])) {
    --length;
  }
  return std::string(text.substr(0, length)) + "...";
}

Location location_after(std::string_view text, std::string file) {
  const std::string_view line = text.substr(text.rfind('\n') + 1);  // npos + 1 is 0
  return {std::move(file), static_cast<std::size_t>(std::ranges::count(text, '\n')) + 1,
          count_characters(line) + 1};
}

}  // namespace pando
