#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

/// UTF-8, and the character classes of XML 1.0 (fifth edition). All text in the engine is valid
/// UTF-8: it is checked where it comes in.
namespace pando {

constexpr bool is_continuation(char byte) {
  return (byte & 0xC0) == 0x80;
}

/// Reads the character at `at`, and moves past it.
inline char32_t next_character(std::string_view text, std::size_t& at) {
  const auto lead = static_cast<unsigned char>(text[at++]);
  if (lead < 0x80) {
    return lead;
  }
  const int trailing = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
  char32_t character = lead & (0x3F >> trailing);
  for (int i = 0; i < trailing; ++i) {
    character = character << 6 | (static_cast<unsigned char>(text[at++]) & 0x3F);
  }
  return character;
}
void append_character(std::string& out, char32_t character);
std::size_t count_characters(std::string_view text);
std::u32string to_characters(std::string_view text);
std::string from_characters(std::u32string_view characters);
/// Where the first ill-formed sequence starts, or npos.
std::size_t find_invalid_utf8(std::string_view bytes);

constexpr bool is_space(char32_t c) {
  return c == ' ' || c == '\n' || c == '\t' || c == '\r';
}
constexpr bool is_digit(char32_t c) {
  return c >= '0' && c <= '9';
}
constexpr bool is_xml_character(char32_t c) {
  return is_space(c) || (c >= 0x20 && c <= 0xD7FF) || (c >= 0xE000 && c <= 0xFFFD) ||
         (c >= 0x10000 && c <= 0x10FFFF);
}
struct CharacterRange {
  char32_t first;
  char32_t last;
};
/// Productions 4 and 4a, in order, and with the colon.
std::span<const CharacterRange> name_start_ranges();
std::span<const CharacterRange> name_character_ranges();

/// These two leave out the colon.
bool is_name_start(char32_t c);
bool is_name_character(char32_t c);
bool is_ncname(std::string_view text);

/// A lexical QName, split at its colon.
struct LexicalName {
  std::string_view prefix;
  std::string_view local;
  bool valid = false;
};
LexicalName split_qname(std::string_view text);

/// `Q{uri}rest`, split at its closing brace. Neither part is checked.
struct BracedName {
  std::string_view uri;
  std::string_view rest;
};
std::optional<BracedName> split_braced(std::string_view text);

std::string_view trim(std::string_view text);
/// As fn:normalize-space.
std::string collapse_whitespace(std::string_view text);
/// With a line feed for each line end (XQuery A.2.3).
std::string with_line_feeds(std::string_view text);

}  // namespace pando
