#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

#include "xquery/model/error.hpp"
#include "xquery/query_text.hpp"

namespace pando::syntax {

/// A byte of the text being scanned.
using Offset = std::uint32_t;

struct Token {
  enum class Kind : std::uint8_t {
    end,
    symbol,
    ncname,         // a, and every keyword
    prefixed_name,  // p:a
    braced_name,    // Q{uri}a
    wildcard,       // p:*, *:a, Q{uri}*; a lone * is a symbol
    integer,
    decimal,
    double_,
    string,
  };

  Kind kind = Kind::end;
  Offset at = 0;
  /// As written: a string has its quotes, and so never equals a keyword.
  std::string_view text;

  Offset end() const { return at + static_cast<Offset>(text.size()); }
  bool is(std::string_view spelling) const { return text == spelling; }
  bool is_one_of(std::initializer_list<std::string_view> spellings) const;
  bool is_name() const { return kind >= Kind::ncname && kind <= Kind::braced_name; }
  bool is_literal() const { return kind >= Kind::integer; }
};

/// A cursor over the text of a module. XQuery's tokens depend on where they stand, so the parser
/// drives it: a token is scanned only when asked for, and constructors read raw characters.
class Scanner {
public:
  explicit Scanner(const ModuleText& module) : module_(module), text_(module.text) {}

  // Tokens, which whitespace and comments may precede.
  const Token& peek();
  Token after(const Token& token) const { return scan(token.end()); }
  Token take();
  bool at(std::string_view spelling) { return peek().is(spelling); }
  bool at(std::string_view first, std::string_view second);
  bool accept(std::string_view spelling);
  bool accept(std::string_view first, std::string_view second);
  void expect(std::string_view spelling);
  /// Takes one of two keywords, and says whether it was the first.
  bool choose(std::string_view first, std::string_view second);
  Token take_name(std::string_view what);
  /// Also takes the `a` of `a:b`, where the grammar has no room for a prefix.
  std::string_view take_ncname(std::string_view what);
  /// Also takes the `*` of `*:b`, where the grammar has no room for a wildcard.
  bool accept_star();
  /// The value of a string literal.
  std::string take_string(std::string_view what);
  std::string take_uri();
  /// The URI of a `Q{uri}...` token.
  std::string braced_uri(const Token& token);

  // Characters, from the end of what was last taken.
  Offset offset() const { return offset_; }
  std::string_view rest() const { return text_.substr(offset_); }
  void seek(Offset offset);
  void skip(std::size_t bytes) { seek(offset_ + static_cast<Offset>(bytes)); }
  bool accept_raw(std::string_view characters);
  void expect_raw(std::string_view characters);
  /// Says whether there was any.
  bool skip_whitespace();
  Token take_raw_name(std::string_view what);
  /// The text before `terminator`, which is skipped. `what` began at `start`.
  std::string_view take_until(std::string_view terminator, std::string_view what, Offset start);
  /// Appends what the `&...;` at the cursor stands for.
  void take_reference(std::string& out);

  /// Throws a syntax error.
  [[noreturn]] void fail(Offset at, std::string_view message) const;
  /// Throws "expected `what` but found ...", about the next token.
  [[noreturn]] void expected(std::string_view what);
  /// The same, about the next character.
  [[noreturn]] void expected_raw(std::string_view what) const;
  [[noreturn]] void raise_at(Offset at, Error error) const;

  /// Notes a static error and lets parsing go on: a syntax error further on is the better report,
  /// and a namespace declaration further on may yet make this one void.
  template <class... Arguments>
  void reject(Offset at, const char* code, fmt::format_string<Arguments...> format,
              Arguments&&... arguments) {
    note(at, code, format, fmt::make_format_args(arguments...));
  }
  bool has_rejection() const { return rejection_.has_value(); }
  void withdraw_rejection() { rejection_.reset(); }
  /// Requires the end of the text, then throws the first error that was noted.
  void finish(std::string_view otherwise_expected);

private:
  struct Rejection {
    Offset at;
    Error error;
  };

  Token scan(Offset from) const;
  Token scan_name(Offset at) const;
  Token scan_braced_name(Offset at) const;
  Token scan_number(Offset at) const;
  Token scan_string(Offset at) const;
  Token scan_symbol(Offset at) const;
  Token token(Token::Kind kind, Offset at, std::size_t end) const;
  Offset past_trivia(Offset at) const;
  Offset past_comment(Offset start) const;
  Offset past_ncname(Offset at) const;
  Offset past_digits(Offset at) const;
  char byte(std::size_t at) const { return at < text_.size() ? text_[at] : '\0'; }
  Offset expand_reference(Offset at, std::string& out);
  std::string unescape(Offset begin, Offset end, char quote);
  void note(Offset at, const char* code, fmt::string_view format, fmt::format_args arguments);

  const ModuleText& module_;
  std::string_view text_;
  Offset offset_ = 0;
  Token next_;
  bool scanned_ = false;
  std::optional<Rejection> rejection_;
};

}  // namespace pando::syntax
