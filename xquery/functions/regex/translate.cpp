#include "xquery/functions/regex/translate.hpp"

#include <algorithm>

#include "xquery/functions/regex/character_class.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::regex {
namespace {

constexpr std::size_t longest_pattern = 100'000;

/// The flag `x`: whitespace goes, except in character classes.
std::string without_whitespace(std::string_view pattern) {
  std::string kept;
  int depth = 0;
  bool escaped = false;
  for (const char c : pattern) {
    if (depth <= 0 && is_space(c)) {
      continue;
    }
    kept += c;
    if (!escaped) {
      depth += c == '[' ? 1 : c == ']' ? -1 : 0;
    }
    escaped = !escaped && c == '\\';
  }
  return kept;
}

/// A recursive-descent parser of XML Schema 1.1, part 2, appendix G, that writes as it reads.
class Translator {
public:
  Translator(std::string_view pattern, Flags flags) : pattern_(pattern), flags_(flags) {}

  Translation run() {
    branches(0);
    if (!at_end()) {
      fail("')' closes no group");
    }
    return std::move(result_);
  }

private:
  [[noreturn]] void fail(std::string_view reason) const {
    raise("FORX0002", "invalid regular expression '{}': {} (at character {})", excerpt(pattern_),
          reason, count_characters(pattern_.substr(0, at_)));
  }

  bool at_end() const { return at_ == pattern_.size(); }
  bool sees(std::string_view text) const { return pattern_.substr(at_).starts_with(text); }
  bool sees_digit() const { return !at_end() && is_digit(pattern_[at_]); }
  bool accept(std::string_view text) {
    const bool seen = sees(text);
    at_ += seen ? text.size() : 0;
    return seen;
  }
  void expect(std::string_view text) {
    if (!accept(text)) {
      fail(fmt::format("expected '{}'", text));
    }
  }
  char32_t next() {
    if (at_end()) {
      fail("it ends too soon");
    }
    return next_character(pattern_, at_);
  }
  void emit(std::string_view text) { result_.pattern += text; }

  void branches(std::size_t enclosing) {
    check_stack();
    while (!at_end() && !sees(")")) {
      if (accept("|")) {
        emit("|");
      } else {
        atom(enclosing);
        quantifier();
      }
    }
  }

  void atom(std::size_t enclosing) {
    switch (const char32_t c = next()) {
      case '(': return group(enclosing);
      case '[': return emit(class_expression());
      case '\\': return escape();
      case '.': return emit(flags_.dot_all ? "." : R"([^\n\r])");
      case '^': return emit(flags_.multiline ? "(?m:^)" : R"((?:\A))");
      // A final line feed ends the last line; no empty line follows it.
      case '$': return emit(flags_.multiline ? R"((?:(?=\n)|\z(?<!\n)))" : R"((?:\z))");
      case '?':
      case '*':
      case '+':
      case '{': fail("there is nothing to repeat");
      case ']':
      case '}': fail("a closing bracket must be escaped");
      default: return emit(quoted(c));
    }
  }

  void group(std::size_t enclosing) {
    if (accept("?:")) {
      emit("(?:");
      branches(enclosing);
    } else {
      const std::size_t number = result_.parents.size();
      result_.parents.push_back(enclosing);
      closed_.push_back(false);
      emit("(");
      branches(number);
      closed_[number] = true;
    }
    expect(")");
    emit(")");
  }

  void quantifier() {
    if (sees("?") || sees("*") || sees("+")) {
      emit(pattern_.substr(at_++, 1));
    } else if (accept("{")) {
      quantity();
    } else {
      return;
    }
    emit(accept("?") ? "?" : "");
  }

  void quantity() {
    const std::size_t least = count();
    if (!accept(",")) {
      emit(fmt::format("{{{}}}", lowered(least)));
    } else if (!sees_digit()) {
      emit(fmt::format("{{{},}}", lowered(least)));
    } else if (const std::size_t most = count(); least <= most) {
      emit(fmt::format("{{{},{}}}", lowered(least), lowered(most)));
    } else {
      fail("the counts of a quantifier are out of order");
    }
    expect("}");
  }

  std::size_t count() {
    if (!sees_digit()) {
      fail("expected a count");
    }
    std::size_t value = 0;
    while (sees_digit()) {
      value = std::min(value * 10 + (next() - '0'), limits::string_bytes);
    }
    return value;
  }

  std::size_t lowered(std::size_t count) {
    result_.lowered_count |= count > largest_count;
    return std::min(count, largest_count);
  }

  void escape() {
    if (sees_digit()) {
      return back_reference();
    }
    CharacterClass characters;
    emit(class_escape(characters) ? characters.atom(false, flags_.ignore_case)
                                  : quoted(escaped_character()));
  }

  /// A further digit belongs to the number if that many groups have been opened.
  void back_reference() {
    std::size_t number = next() - '0';
    while (number > 0 && sees_digit() && number * 10 + (pattern_[at_] - '0') < closed_.size()) {
      number = number * 10 + (next() - '0');
    }
    if (number >= closed_.size() || !closed_[number]) {
      fail(fmt::format("no group {} ends before the back-reference", number));
    }
    emit(fmt::format("\\g{{{}}}", number));
  }

  /// After a backslash: reads an escape that stands for many characters, if there is one.
  bool class_escape(CharacterClass& characters) {
    const std::size_t start = at_;
    const char32_t letter = next();
    if (letter != 'p' && letter != 'P') {
      const bool known = characters.add_escape(letter);
      at_ = known ? at_ : start;
      return known;
    }
    expect("{");
    const std::string_view name = pattern_.substr(at_, pattern_.find('}', at_) - at_);
    at_ += name.size();
    expect("}");
    if (!characters.add_property(name, letter == 'P')) {
      fail(fmt::format("'{}' is not a Unicode category or block", excerpt(name)));
    }
    return true;
  }

  char32_t escaped_character() {
    constexpr std::u32string_view metacharacters = U"\\|.?*+(){}$-[]^";
    switch (const char32_t c = next()) {
      case 'n': return '\n';
      case 'r': return '\r';
      case 't': return '\t';
      default:
        if (metacharacters.find(c) == std::u32string_view::npos) {
          fail("there is no such escape");
        }
        return c;
    }
  }

  /// After `[`.
  std::string class_expression() {
    check_stack();
    const bool negated = accept("^");
    CharacterClass characters;
    do {
      class_part(characters);
    } while (!sees("]") && !sees("-["));
    std::string atom = characters.atom(negated, flags_.ignore_case);
    if (accept("-[")) {
      atom = fmt::format("(?:(?!{}){})", class_expression(), atom);
    }
    expect("]");
    return atom;
  }

  void class_part(CharacterClass& characters) {
    const bool starts_with_hyphen = sees("-");
    const bool escaped = accept("\\");
    if (escaped && class_escape(characters)) {
      return;
    }
    const char32_t first = class_character(escaped);
    if (sees("-[") || sees("-]") || sees("--[") || !accept("-")) {
      return characters.add_range(first, first);
    }
    if (starts_with_hyphen || sees("-")) {
      fail("a hyphen at an end of a range must be escaped");
    }
    const char32_t last = class_character(accept("\\"));
    if (last < first) {
      fail("the ends of a range are out of order");
    }
    characters.add_range(first, last);
  }

  char32_t class_character(bool escaped) {
    const char32_t c = escaped ? escaped_character() : next();
    if (!escaped && (c == '[' || c == ']')) {
      fail("a bracket in a class must be escaped");
    }
    return c;
  }

  std::string_view pattern_;
  Flags flags_;
  std::size_t at_ = 0;
  Translation result_;
  std::vector<bool> closed_{false};  // by the number of each group that has been opened
};

}  // namespace

Flags Flags::parse(std::string_view letters) {
  Flags flags;
  for (const char letter : letters) {
    switch (letter) {
      case 's': flags.dot_all = true; break;
      case 'm': flags.multiline = true; break;
      case 'i': flags.ignore_case = true; break;
      case 'x': flags.ignore_whitespace = true; break;
      case 'q': flags.literal = true; break;
      default:
        raise("FORX0001", "invalid flags '{}': the flags are s, m, i, x and q", excerpt(letters));
    }
  }
  return flags;
}

Translation translate(std::string_view pattern, Flags flags) {
  if (pattern.size() > longest_pattern) {
    raise("XPDY0130", "a regular expression of {} bytes is too long; the limit is {}",
          pattern.size(), longest_pattern);
  }
  if (flags.literal) {
    Translation translation;
    for (const char32_t character : to_characters(pattern)) {
      translation.pattern += quoted(character);
    }
    return translation;
  }
  return flags.ignore_whitespace ? Translator(without_whitespace(pattern), flags).run()
                                 : Translator(pattern, flags).run();
}

}  // namespace pando::regex
