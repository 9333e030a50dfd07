#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace pando::regex {

/// Functions and Operators 5.6.1.1.
struct Flags {
  bool dot_all = false;            // s
  bool multiline = false;          // m
  bool ignore_case = false;        // i
  bool ignore_whitespace = false;  // x
  bool literal = false;            // q

  /// FORX0001 for any other letter.
  static Flags parse(std::string_view letters);
};

/// The largest count that PCRE2 takes in a quantifier.
inline constexpr std::size_t largest_count = 65'535;

struct Translation {
  /// For PCRE2 in UTF mode, with the flags `i` and `s` as its options, line feed as its newline,
  /// and back-references to unset groups matching nothing.
  std::string pattern;
  /// For each capturing group, the one that encloses it. Group 0 is the whole pattern.
  std::vector<std::size_t> parents{0};
  /// Whether a count was lowered to `largest_count`, which only a text of that length can tell.
  bool lowered_count = false;
};

/// Reads a regular expression of XML Schema 1.1 with XPath's additions; FORX0002 if it is not one.
/// The pattern must be valid UTF-8.
Translation translate(std::string_view pattern, Flags flags);

}  // namespace pando::regex
