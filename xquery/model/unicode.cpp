#include "xquery/model/unicode.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>

#include <unicode/utf8.h>

#include "xquery/model/ascii.hpp"

namespace pando {
namespace {

constexpr std::uint64_t high_bits = 0x8080808080808080;

std::uint64_t word_at(std::string_view text, std::size_t at) {
  std::uint64_t word = 0;
  std::memcpy(&word, text.data() + at, sizeof word);
  return word;
}

bool is_among(std::span<const CharacterRange> ranges, char32_t c) {
  const auto range = std::ranges::lower_bound(ranges, c, {}, &CharacterRange::last);
  return range != ranges.end() && range->first <= c;
}

}  // namespace

void append_character(std::string& out, char32_t character) {
  char bytes[U8_MAX_LENGTH];
  std::size_t length = 0;
  U8_APPEND_UNSAFE(bytes, length, character);
  out.append(bytes, length);
}

std::size_t count_characters(std::string_view text) {
  std::size_t continuations = 0;
  std::size_t at = 0;
  for (; at + 8 <= text.size(); at += 8) {
    const std::uint64_t word = word_at(text, at);
    // One bit for each byte of the form 10xxxxxx; the product adds them up in the top byte.
    continuations += ((word & ~(word << 1) & high_bits) >> 7) * 0x0101010101010101 >> 56;
  }
  for (; at < text.size(); ++at) {
    continuations += is_continuation(text[at]) ? 1 : 0;
  }
  return text.size() - continuations;
}

std::u32string to_characters(std::string_view text) {
  std::u32string characters;
  characters.reserve(text.size());
  for (std::size_t at = 0; at < text.size();) {
    characters.push_back(next_character(text, at));
  }
  return characters;
}

std::string from_characters(std::u32string_view characters) {
  std::string text;
  for (const char32_t character : characters) {
    append_character(text, character);
  }
  return text;
}

std::size_t find_invalid_utf8(std::string_view bytes) {
  for (std::size_t at = 0; at < bytes.size();) {
    if (at + 8 <= bytes.size() && (word_at(bytes, at) & high_bits) == 0) {
      at += 8;
      continue;
    }
    const std::size_t start = at;
    UChar32 character = 0;
    U8_NEXT(reinterpret_cast<const std::uint8_t*>(bytes.data()), at, bytes.size(), character);
    if (character < 0) {
      return start;
    }
  }
  return std::string_view::npos;
}

std::span<const CharacterRange> name_start_ranges() {
  static constexpr CharacterRange ranges[] = {
      {':', ':'},       {'A', 'Z'},       {'_', '_'},       {'a', 'z'},
      {0xC0, 0xD6},     {0xD8, 0xF6},     {0xF8, 0x2FF},    {0x370, 0x37D},
      {0x37F, 0x1FFF},  {0x200C, 0x200D}, {0x2070, 0x218F}, {0x2C00, 0x2FEF},
      {0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF}};
  return ranges;
}

std::span<const CharacterRange> name_character_ranges() {
  static constexpr CharacterRange ranges[] = {
      {'-', '.'},       {'0', ':'},       {'A', 'Z'},        {'_', '_'},       {'a', 'z'},
      {0xB7, 0xB7},     {0xC0, 0xD6},     {0xD8, 0xF6},      {0xF8, 0x37D},    {0x37F, 0x1FFF},
      {0x200C, 0x200D}, {0x203F, 0x2040}, {0x2070, 0x218F},  {0x2C00, 0x2FEF}, {0x3001, 0xD7FF},
      {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF}};
  return ranges;
}

bool is_name_start(char32_t c) {
  return c < 0x80 ? is_ascii_letter(static_cast<char>(c)) || c == '_'
                  : is_among(name_start_ranges(), c);
}

bool is_name_character(char32_t c) {
  return c < 0x80 ? is_name_start(c) || is_digit(c) || c == '-' || c == '.'
                  : is_among(name_character_ranges(), c);
}

bool is_ncname(std::string_view text) {
  std::size_t at = 0;
  if (text.empty() || !is_name_start(next_character(text, at))) {
    return false;
  }
  while (at < text.size()) {
    if (!is_name_character(next_character(text, at))) {
      return false;
    }
  }
  return true;
}

LexicalName split_qname(std::string_view text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos) {
    return {{}, text, is_ncname(text)};
  }
  const std::string_view prefix = text.substr(0, colon);
  const std::string_view local = text.substr(colon + 1);
  return {prefix, local, is_ncname(prefix) && is_ncname(local)};
}

std::optional<BracedName> split_braced(std::string_view text) {
  const std::size_t brace = text.starts_with("Q{") ? text.find('}') : text.npos;
  if (brace == text.npos) {
    return std::nullopt;
  }
  return BracedName{text.substr(2, brace - 2), text.substr(brace + 1)};
}

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_space(text.front())) {
    text.remove_prefix(1);
  }
  while (!text.empty() && is_space(text.back())) {
    text.remove_suffix(1);
  }
  return text;
}

std::string collapse_whitespace(std::string_view text) {
  std::string collapsed(trim(text));
  std::size_t length = 0;
  bool after_space = false;
  for (const char c : collapsed) {
    const bool space = is_space(c);
    collapsed[length] = space ? ' ' : c;
    length += space && after_space ? 0 : 1;
    after_space = space;
  }
  collapsed.resize(length);
  return collapsed;
}

std::string with_line_feeds(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  for (std::size_t end = text.find('\r'); end != text.npos; end = text.find('\r')) {
    result.append(text.substr(0, end));
    result += '\n';
    text.remove_prefix(end + (text.substr(end).starts_with("\r\n") ? 2 : 1));
  }
  result.append(text);
  return result;
}

}  // namespace pando
