#include "xquery/formats/json/json_parser.hpp"

#include <algorithm>
#include <charconv>
#include <optional>

#include "xquery/formats/json/json_escape.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

constexpr std::size_t unit_escape_length = 6;

/// The UTF-16 unit of a `\uXXXX` at the start of `text`.
std::optional<char32_t> escaped_unit(std::string_view text) {
  if (text.size() < unit_escape_length || !text.starts_with("\\u")) {
    return std::nullopt;
  }
  std::uint32_t unit = 0;
  const char* const end = text.data() + unit_escape_length;
  return std::from_chars(text.data() + 2, end, unit, 16).ptr == end ? std::optional<char32_t>(unit)
                                                                    : std::nullopt;
}

/// Reads a well-formed escape, and the second of a surrogate pair.
char32_t next_escaped(std::string_view text, std::size_t& at) {
  const std::optional<char32_t> unit = escaped_unit(text.substr(at));
  if (!unit) {
    at += 2;
    return static_cast<char32_t>(json_unescape(text[at - 1]));
  }
  at += unit_escape_length;
  const char32_t low = escaped_unit(text.substr(at)).value_or(0);
  if ((*unit & 0xFC00) != 0xD800 || (low & 0xFC00) != 0xDC00) {
    return *unit;
  }
  at += unit_escape_length;
  return 0x10000 + ((*unit & 0x3FF) << 10) + (low & 0x3FF);
}

class Parser {
public:
  Parser(std::string_view text, JsonHandler& handler) : text_(text), handler_(handler) {}

  void parse() {
    skip_word("\xEF\xBB\xBF");
    do {
      while (start_value()) {
      }
    } while (move_to_next_value());
    skip_spaces();
    if (at_ < text_.size()) {
      fail("the end of the text");
    }
  }

private:
  /// Reads a value, or only its start if it has members, which is when it returns true.
  bool start_value() {
    skip_spaces();
    if (skip('{')) {
      handler_.start_object();
      return open('}');
    }
    if (skip('[')) {
      handler_.start_array();
      return open(']');
    }
    if (peek() == '"') {
      handler_.string(read_string());
    } else if (peek() == '-' || at_digit()) {
      handler_.number(read_number());
    } else if (const bool is_true = skip_word("true"); is_true || skip_word("false")) {
      handler_.boolean(is_true);
    } else if (skip_word("null")) {
      handler_.null();
    } else {
      fail("a value");
    }
    return false;
  }

  bool open(char closer) {
    if (closers_.size() >= limits::document_depth) {
      raise("XPDY0130", "JSON is nested more than {} deep", limits::document_depth);
    }
    closers_ += closer;
    skip_spaces();
    if (peek() == closer) {
      return false;
    }
    start_member();
    return true;
  }

  /// Ends what ends after a value. Returns false if the whole text does.
  bool move_to_next_value() {
    for (; !closers_.empty(); closers_.pop_back()) {
      skip_spaces();
      if (skip(',')) {
        start_member();
        return true;
      }
      const bool in_object = closers_.back() == '}';
      if (!skip(closers_.back())) {
        fail(in_object ? "',' or '}'" : "',' or ']'");
      }
      in_object ? handler_.end_object() : handler_.end_array();
    }
    return false;
  }

  void start_member() {
    if (closers_.back() != '}') {
      return;
    }
    skip_spaces();
    if (peek() != '"') {
      fail("a name in double quotes");
    }
    handler_.key(read_string());
    skip_spaces();
    if (!skip(':')) {
      fail("':'");
    }
  }

  JsonString read_string() {
    const std::size_t start = ++at_;
    bool is_plain = true;
    for (char c = peek(); c != '"'; c = peek()) {
      if (static_cast<unsigned char>(c) < ' ') {
        fail(at_ < text_.size() ? "an escape in place of a control character" : "a closing quote");
      }
      const std::size_t length = c == '\\' ? json_escape_length(text_.substr(at_)) : 1;
      if (length == 0) {
        fail("a valid escape");
      }
      // The upper control characters start with C2, and U+FFFE and U+FFFF with EF.
      is_plain = is_plain && c != '\\' && c != '\x7F' && c != '\xC2' && c != '\xEF';
      at_ += length;
    }
    return {text_.substr(start, at_++ - start), is_plain};
  }

  std::string_view read_number() {
    const std::size_t start = at_;
    skip('-');
    if (!skip('0')) {
      read_digits();
    }
    if (skip('.')) {
      read_digits();
    }
    if (skip('e') || skip('E')) {
      at_ += peek() == '+' || peek() == '-' ? 1 : 0;
      read_digits();
    }
    return text_.substr(start, at_ - start);
  }

  void read_digits() {
    if (!at_digit()) {
      fail("a digit");
    }
    while (at_digit()) {
      ++at_;
    }
  }

  char peek() const { return at_ < text_.size() ? text_[at_] : '\0'; }
  bool at_digit() const { return is_digit(static_cast<unsigned char>(peek())); }
  bool skip(char c) {
    const bool found = peek() == c;
    at_ += found ? 1 : 0;
    return found;
  }
  bool skip_word(std::string_view word) {
    const bool found = text_.substr(at_).starts_with(word);
    at_ += found ? word.size() : 0;
    return found;
  }
  void skip_spaces() {
    while (is_space(static_cast<unsigned char>(peek()))) {
      ++at_;
    }
  }

  [[noreturn]] void fail(std::string_view expected) const {
    const Location place = location_after(text_.substr(0, at_));
    const std::string_view rest = text_.substr(at_);
    const std::string found = rest.empty() ? "the end of the text"
                              : rest.front() == '\n' || rest.front() == '\r'
                                  ? "the end of the line"
                                  : "'" + excerpt(rest.substr(0, rest.find_first_of("\r\n"))) + "'";
    raise("FOJS0001", "this is not JSON: at line {}, column {}, expected {} but found {}",
          place.line, place.column, expected, found);
  }

  std::string_view text_;
  JsonHandler& handler_;
  std::size_t at_ = 0;
  std::string closers_;  // the bracket that each open object or array awaits
};

}  // namespace

std::size_t json_escape_length(std::string_view text) {
  if (text.size() >= 2 && json_unescape(text[1]) != 0) {
    return 2;
  }
  return escaped_unit(text) ? unit_escape_length : 0;
}

void JsonString::for_each(Callback<void(char32_t, std::string_view)> visit) const {
  for (std::size_t at = 0; at < source.size();) {
    const std::size_t start = at;
    const char32_t c = source[at] == '\\' ? next_escaped(source, at) : next_character(source, at);
    visit(c, source.substr(start, at - start));
  }
}

void parse_json(std::string_view text, JsonHandler& handler) {
  Parser(text, handler).parse();
}

}  // namespace pando
