#include "xquery/syntax/scanner.hpp"

#include <charconv>

#include "xquery/model/unicode.hpp"
#include "xquery/syntax/source_text.hpp"

namespace pando::syntax {
namespace {

std::string quoted(std::string_view text) {
  return fmt::format("'{}'", excerpt(text));
}

std::string describe(const Token& token) {
  switch (token.kind) {
    case Token::Kind::end: return "the end of the query";
    case Token::Kind::string: return "the string " + excerpt(token.text);
    default: return quoted(token.text);
  }
}

/// What `&name;` stands for: nothing if it is no reference, and 0 for a number past all characters.
std::optional<char32_t> referenced_character(std::string_view name) {
  static constexpr std::pair<std::string_view, char32_t> entities[] = {
      {"lt", '<'}, {"gt", '>'}, {"amp", '&'}, {"quot", '"'}, {"apos", '\''},
  };
  for (const auto& [entity, character] : entities) {
    if (name == entity) {
      return character;
    }
  }
  if (!name.starts_with('#')) {
    return std::nullopt;
  }
  const bool hexadecimal = name.starts_with("#x");
  const std::string_view digits = name.substr(hexadecimal ? 2 : 1);
  const char* const end = digits.data() + digits.size();
  std::uint32_t code = 0;
  if (digits.empty() ||
      std::from_chars(digits.data(), end, code, hexadecimal ? 16 : 10).ptr != end) {
    return std::nullopt;
  }
  return code;
}

}  // namespace

const Token& Scanner::peek() {
  if (!scanned_) {
    next_ = scan(offset_);
    scanned_ = true;
  }
  return next_;
}

Token Scanner::take() {
  const Token taken = peek();
  seek(taken.end());
  return taken;
}

bool Scanner::at(std::string_view first, std::string_view second) {
  return at(first) && after(peek()).is(second);
}

bool Scanner::accept(std::string_view spelling) {
  if (!at(spelling)) {
    return false;
  }
  take();
  return true;
}

bool Scanner::accept(std::string_view first, std::string_view second) {
  return at(first, second) && accept(first) && accept(second);
}

void Scanner::expect(std::string_view spelling) {
  if (!accept(spelling)) {
    expected(quoted(spelling));
  }
}

bool Scanner::choose(std::string_view first, std::string_view second) {
  if (!at(first) && !at(second)) {
    expected(fmt::format("'{}' or '{}'", first, second));
  }
  return take().is(first);
}

Token Scanner::take_name(std::string_view what) {
  if (!peek().is_name()) {
    expected(what);
  }
  return take();
}

std::string_view Scanner::take_ncname(std::string_view what) {
  const Offset start = peek().at;
  const Offset end = past_ncname(start);
  if (end == start) {
    expected(what);
  }
  seek(end);
  return text_.substr(start, end - start);
}

bool Scanner::accept_star() {
  if (!peek().text.starts_with('*')) {
    return false;
  }
  seek(peek().at + 1);
  return true;
}

std::string Scanner::take_string(std::string_view what) {
  if (peek().kind != Token::Kind::string) {
    expected(what);
  }
  const Token literal = take();
  return unescape(literal.at + 1, literal.end() - 1, literal.text.front());
}

std::string Scanner::take_uri() {
  return collapse_whitespace(take_string("a URI in quotes"));
}

std::string Scanner::braced_uri(const Token& token) {
  const auto brace = static_cast<Offset>(token.text.find('}'));
  return collapse_whitespace(unescape(token.at + 2, token.at + brace, '}'));
}

std::string Scanner::unescape(Offset begin, Offset end, char quote) {
  std::string value;
  for (Offset at = begin; at < end;) {
    if (text_[at] == '&') {
      at = expand_reference(at, value);
    } else {
      value += text_[at];
      at += text_[at] == quote ? 2 : 1;
    }
  }
  return value;
}

Offset Scanner::expand_reference(Offset at, std::string& out) {
  const std::size_t semicolon = text_.find(';', at);
  const std::string_view name = text_.substr(at + 1, semicolon - at - 1);
  const std::optional<char32_t> character = referenced_character(name);
  if (semicolon == text_.npos || !character) {
    fail(at, "'&' must start &lt; &gt; &amp; &quot; &apos; or a character reference like &#xA0;");
  }
  if (is_xml_character(*character)) {
    append_character(out, *character);
  } else {
    reject(at, "XQST0090", "&{}; is not a character that XML allows", excerpt(name));
  }
  return static_cast<Offset>(semicolon + 1);
}

void Scanner::seek(Offset offset) {
  offset_ = offset;
  scanned_ = false;
}

bool Scanner::accept_raw(std::string_view characters) {
  if (!rest().starts_with(characters)) {
    return false;
  }
  skip(characters.size());
  return true;
}

void Scanner::expect_raw(std::string_view characters) {
  if (!accept_raw(characters)) {
    expected_raw(quoted(characters));
  }
}

bool Scanner::skip_whitespace() {
  const Offset start = offset_;
  while (is_space(byte(offset_))) {
    skip(1);
  }
  return offset_ > start;
}

Token Scanner::take_raw_name(std::string_view what) {
  const Token name = scan_name(offset_);
  if (name.text.empty() || !name.is_name()) {
    expected_raw(what);
  }
  seek(name.end());
  return name;
}

std::string_view Scanner::take_until(std::string_view terminator, std::string_view what,
                                     Offset start) {
  const std::string_view text = rest();
  const std::size_t length = text.find(terminator);
  if (length == text.npos) {
    fail(start, fmt::format("this {} has no closing '{}'", what, terminator));
  }
  skip(length + terminator.size());
  return text.substr(0, length);
}

void Scanner::take_reference(std::string& out) {
  seek(expand_reference(offset_, out));
}

void Scanner::raise_at(Offset at, Error error) const {
  throw error.locate(locate(module_, at));
}

void Scanner::fail(Offset at, std::string_view message) const {
  raise_at(at, Error("XPST0003", std::string(message)));
}

void Scanner::expected(std::string_view what) {
  const Token found = peek();
  fail(found.kind == Token::Kind::end ? offset_ : found.at,
       fmt::format("expected {} but found {}", what, describe(found)));
}

void Scanner::expected_raw(std::string_view what) const {
  const Token found = rest().empty() ? Token{} : scan_symbol(offset_);
  fail(offset_, fmt::format("expected {} but found {}", what,
                            is_space(byte(offset_)) ? "whitespace" : describe(found)));
}

void Scanner::note(Offset at, const char* code, fmt::string_view format,
                   fmt::format_args arguments) {
  if (!rejection_) {
    rejection_ = Rejection{at, Error(code, fmt::vformat(format, arguments))};
  }
}

void Scanner::finish(std::string_view otherwise_expected) {
  if (peek().kind != Token::Kind::end) {
    expected(otherwise_expected);
  }
  if (rejection_) {
    raise_at(rejection_->at, rejection_->error);
  }
}

}  // namespace pando::syntax
