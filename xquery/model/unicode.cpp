#include "xquery/model/unicode.hpp"

#include <cstdint>
#include <cstring>

#include <unicode/utf8.h>

namespace pando {
namespace {

constexpr std::uint64_t high_bits = 0x8080808080808080;

std::uint64_t word_at(std::string_view text, std::size_t at) {
  std::uint64_t word = 0;
  std::memcpy(&word, text.data() + at, sizeof word);
  return word;
}

constexpr bool within(char32_t c, char32_t first, char32_t last) {
  return c >= first && c <= last;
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

bool is_name_start(char32_t c) {
  if (c < 0x80) {
    return within(c | 0x20, 'a', 'z') || c == '_';
  }
  return (within(c, 0xC0, 0x2FF) && c != 0xD7 && c != 0xF7) ||
         (within(c, 0x370, 0x1FFF) && c != 0x37E) || within(c, 0x200C, 0x200D) ||
         within(c, 0x2070, 0x218F) || within(c, 0x2C00, 0x2FEF) || within(c, 0x3001, 0xD7FF) ||
         within(c, 0xF900, 0xFDCF) || within(c, 0xFDF0, 0xFFFD) || within(c, 0x10000, 0xEFFFF);
}

bool is_name_character(char32_t c) {
  return is_name_start(c) || is_digit(c) || c == '-' || c == '.' || c == 0xB7 ||
         within(c, 0x300, 0x36F) || within(c, 0x203F, 0x2040);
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

}  // namespace pando
