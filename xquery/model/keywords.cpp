#include "xquery/model/keywords.hpp"

#include <array>

#include <unicode/uchar.h>
#include <unicode/unistr.h>

#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

constexpr char separator = 0;
constexpr char beyond_ascii = 1;

/// What each byte is in a word, or else one of those two.
constexpr std::array<char, 256> folded_bytes = [] {
  std::array<char, 256> bytes{};
  for (int byte = 0; byte < 256; ++byte) {
    const int lower = byte | 0x20;
    const bool in_word = is_digit(byte) || (lower >= 'a' && lower <= 'z');
    bytes.at(byte) = byte >= 0x80 ? beyond_ascii : in_word ? static_cast<char>(lower) : separator;
  }
  return bytes;
}();

char folded(char byte) {
  return folded_bytes[static_cast<unsigned char>(byte)];
}

}  // namespace

std::string_view KeywordReader::next() {
  constexpr std::size_t usual_limit = 64;
  if (word_.size() < usual_limit) {
    word_.resize(usual_limit);
  }
  const char* at = rest_.data();
  const char* const end = at + rest_.size();
  while (at != end && folded(*at) == separator) {
    ++at;
  }
  rest_ = {at, end};
  char* const word = word_.data();
  std::size_t length = 0;
  for (char byte = 0; at != end && (byte = folded(*at)) != separator; ++at) {
    if (byte == beyond_ascii || length == usual_limit) [[unlikely]] {
      return next_beyond_ascii();
    }
    word[length++] = byte;
  }
  rest_ = {at, end};
  return {word, length};
}

std::string_view KeywordReader::next_beyond_ascii() {
  icu::UnicodeString word;
  while (!rest_.empty()) {
    std::size_t length = 0;
    const auto character = static_cast<UChar32>(next_character(rest_, length));
    const bool stands_alone = u_hasBinaryProperty(character, UCHAR_IDEOGRAPHIC) != 0;
    const bool in_word =
        (U_GET_GC_MASK(character) & (U_GC_L_MASK | U_GC_M_MASK | U_GC_N_MASK)) != 0;
    if (word.length() > 0 && (stands_alone || !in_word)) {
      break;
    }
    rest_.remove_prefix(length);
    if (in_word) {
      word.append(character);
    }
    if (in_word && stands_alone) {
      break;
    }
  }
  word_.clear();
  return word.foldCase().toUTF8String(word_);
}

std::vector<std::string> keywords_of(std::string_view text) {
  KeywordReader reader;
  reader.start(text);
  std::vector<std::string> words;
  for (std::string_view word = reader.next(); !word.empty(); word = reader.next()) {
    words.emplace_back(word);
  }
  return words;
}

bool Phrase::lies_in(std::string_view text) {
  reader_.start(text);
  matched_.clear();
  for (std::string_view word = reader_.next(); !word.empty(); word = reader_.next()) {
    if (matched_.empty() && word != words_.front()) {
      continue;
    }
    matched_.push_back(0);
    std::erase_if(matched_, [&](std::size_t count) { return words_[count] != word; });
    for (std::size_t& count : matched_) {
      if (++count == words_.size()) {
        return true;
      }
    }
  }
  return false;
}

bool Phrase::lies_in(Node node) {
  if (node.kind() > NodeKind::element) {
    return lies_in(node.value());
  }
  const NodeTable& table = *node.table;
  for (Row row = node.row, end = table.end(row); row < end; ++row) {
    if (table.kind(row) == NodeKind::text && lies_in(table.value(row))) {
      return true;
    }
  }
  return false;
}

}  // namespace pando
