#pragma once

#include <span>
#include <string>
#include <string_view>

#include "xquery/model/unicode.hpp"

namespace pando::regex {

/// One character as PCRE2 reads it, in a class or outside one.
std::string quoted(char32_t character);

/// A union of characters, ranges and class escapes, written for PCRE2.
class CharacterClass {
public:
  void add_range(char32_t first, char32_t last);
  /// Adds `\s`, `\D` or the like; false if the letter names no class.
  bool add_escape(char32_t letter);
  /// Adds `\p{name}` or its complement; false if the name is no category or block.
  bool add_property(std::string_view name, bool complement);

  /// An atom that matches one character of the class, or one that is not in it.
  std::string atom(bool negated, bool ignore_case) const;

private:
  bool add_block(std::string_view name, bool complement);
  static void write(std::string& out, CharacterRange range);
  static void write(std::string& out, std::span<const CharacterRange> sorted, bool complement);

  std::string members_;
  /// Members that the flag `i` must not widen (Functions and Operators 5.6.1.1).
  std::string exact_members_;
};

}  // namespace pando::regex
