#pragma once

#include "index/store/varint.hpp"

/// The pieces of which the records of the index are made.
namespace pando::structure {

[[noreturn]] void raise_damaged_index();

using store::append_varint;

inline std::uint64_t take_varint(std::string_view& bytes) {
  return store::take_varint(bytes, raise_damaged_index);
}

std::string_view take_bytes(std::string_view& bytes, std::uint64_t count);

/// Bytes after their length.
void append_counted(std::string& bytes, std::string_view part);
std::string_view take_counted(std::string_view& bytes);

/// Numbers of a fixed width, least significant byte first.
template <class Word>
void append_word(std::string& bytes, Word word) {
  bytes.append(reinterpret_cast<const char*>(&word), sizeof word);
}

template <class Word>
Word word_at(std::string_view words, std::size_t index) {
  if (index >= words.size() / sizeof(Word)) {
    raise_damaged_index();
  }
  Word word{};
  words.copy(reinterpret_cast<char*>(&word), sizeof word, index * sizeof word);
  return word;
}

/// The first of `count` indexes that does not pass, where all that pass come first.
template <class Predicate>
std::size_t first_failing(std::size_t count, Predicate passes) {
  std::size_t low = 0;
  while (low < count) {
    const std::size_t middle = (low + count) / 2;
    passes(middle) ? low = middle + 1 : count = middle;
  }
  return low;
}

}  // namespace pando::structure
