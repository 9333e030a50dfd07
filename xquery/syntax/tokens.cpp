// The Scanner's recognition of tokens (XQuery A.2).

#include <algorithm>

#include "xquery/model/unicode.hpp"
#include "xquery/syntax/scanner.hpp"

namespace pando::syntax {

bool Token::is_one_of(std::initializer_list<std::string_view> spellings) const {
  return std::ranges::find(spellings, text) != spellings.end();
}

Token Scanner::token(Token::Kind kind, Offset at, std::size_t end) const {
  return {kind, at, text_.substr(at, end - at)};
}

Token Scanner::scan(Offset from) const {
  const Offset at = past_trivia(from);
  if (at == text_.size()) {
    return token(Token::Kind::end, at, at);
  }
  const char first = text_[at];
  if (is_digit(first) || (first == '.' && is_digit(byte(at + 1)))) {
    return scan_number(at);
  }
  if (first == '"' || first == '\'') {
    return scan_string(at);
  }
  const Token name = scan_name(at);
  return name.text.empty() ? scan_symbol(at) : name;
}

/// An empty token if no name or wildcard starts here.
Token Scanner::scan_name(Offset at) const {
  if (byte(at) == 'Q' && byte(at + 1) == '{') {
    return scan_braced_name(at);
  }
  if (byte(at) == '*' && byte(at + 1) == ':') {
    const Offset end = past_ncname(at + 2);
    return token(Token::Kind::wildcard, at, end > at + 2 ? end : at);
  }
  const Offset colon = past_ncname(at);
  if (colon > at && byte(colon) == ':') {
    if (byte(colon + 1) == '*') {
      return token(Token::Kind::wildcard, at, colon + 2);
    }
    if (const Offset end = past_ncname(colon + 1); end > colon + 1) {
      return token(Token::Kind::prefixed_name, at, end);
    }
  }
  return token(Token::Kind::ncname, at, colon);
}

Token Scanner::scan_braced_name(Offset at) const {
  const std::size_t brace = text_.find_first_of("{}", at + 2);
  if (byte(brace) != '}') {
    fail(at, "the URI after 'Q{' must end with '}', and cannot hold a '{'");
  }
  const auto local = static_cast<Offset>(brace + 1);
  if (byte(local) == '*') {
    return token(Token::Kind::wildcard, at, local + 1);
  }
  const Offset end = past_ncname(local);
  if (end == local) {
    fail(local, "expected a local name directly after 'Q{...}'");
  }
  return token(Token::Kind::braced_name, at, end);
}

Token Scanner::scan_number(Offset at) const {
  Token::Kind kind = Token::Kind::integer;
  Offset end = past_digits(at);
  if (byte(end) == '.') {
    kind = Token::Kind::decimal;
    end = past_digits(end + 1);
  }
  if (byte(end) == 'e' || byte(end) == 'E') {
    const Offset digits = end + (byte(end + 1) == '+' || byte(end + 1) == '-' ? 2 : 1);
    if (is_digit(byte(digits))) {
      kind = Token::Kind::double_;
      end = past_digits(digits);
    }
  }
  if (const Offset word_end = past_ncname(end); word_end > end) {
    fail(at, fmt::format("'{}' is not a number; a word after a number needs a space before it",
                         excerpt(text_.substr(at, word_end - at))));
  }
  return token(kind, at, end);
}

Token Scanner::scan_string(Offset at) const {
  const char quote = text_[at];
  std::size_t end = text_.find(quote, at + 1);
  while (end != text_.npos && byte(end + 1) == quote) {
    end = text_.find(quote, end + 2);
  }
  if (end == text_.npos) {
    fail(at, fmt::format("this string has no closing {}", quote));
  }
  return token(Token::Kind::string, at, end + 1);
}

Token Scanner::scan_symbol(Offset at) const {
  static constexpr std::string_view long_symbols[] = {
      ":=", "::", "//", "..", "!=", "<=", ">=", "<<", ">>", "||", "=>", "(#", "``[",
  };
  for (const std::string_view symbol : long_symbols) {
    if (symbol[0] == text_[at] && text_.substr(at).starts_with(symbol)) {
      return token(Token::Kind::symbol, at, at + symbol.size());
    }
  }
  std::size_t end = at;
  next_character(text_, end);
  return token(Token::Kind::symbol, at, end);
}

Offset Scanner::past_trivia(Offset at) const {
  while (true) {
    if (is_space(byte(at))) {
      ++at;
    } else if (byte(at) == '(' && byte(at + 1) == ':') {
      at = past_comment(at);
    } else {
      return at;
    }
  }
}

Offset Scanner::past_comment(Offset start) const {
  Offset at = start + 2;
  for (std::size_t open = 1; open > 0;) {
    if (at >= text_.size()) {
      fail(start, "this comment has no closing ':)'");
    }
    if (byte(at) == '(' && byte(at + 1) == ':') {
      ++open;
      at += 2;
    } else if (byte(at) == ':' && byte(at + 1) == ')') {
      --open;
      at += 2;
    } else {
      ++at;
    }
  }
  return at;
}

Offset Scanner::past_ncname(Offset at) const {
  Offset end = at;
  for (std::size_t next = at; next < text_.size(); end = static_cast<Offset>(next)) {
    const char32_t character = next_character(text_, next);
    if (!(end == at ? is_name_start(character) : is_name_character(character))) {
      break;
    }
  }
  return end;
}

Offset Scanner::past_digits(Offset at) const {
  while (is_digit(byte(at))) {
    ++at;
  }
  return at;
}

}  // namespace pando::syntax
