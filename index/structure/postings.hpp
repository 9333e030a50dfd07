#pragma once

#include <cstdint>
#include <string>
#include <string_view>

/// A posting list: the documents of a segment that have a term, each with the bytes that say where.
/// What reads one throws Damaged if it is malformed.
namespace pando::structure {

/// A document's place in its segment, which is its rank by name.
using Ordinal = std::uint32_t;
inline constexpr Ordinal no_document = UINT32_MAX;

[[noreturn]] void raise_damaged_index();

inline void append_varint(std::string& bytes, std::uint64_t number) {
  for (; number >= 0x80; number >>= 7) {
    bytes.push_back(static_cast<char>(number | 0x80));
  }
  bytes.push_back(static_cast<char>(number));
}

inline std::uint64_t take_varint(std::string_view& bytes) {
  std::uint64_t number = 0;
  for (unsigned shift = 0; shift < 64 && !bytes.empty(); shift += 7) {
    const auto byte = static_cast<unsigned char>(bytes.front());
    bytes.remove_prefix(1);
    number |= std::uint64_t{byte & 0x7FU} << shift;
    if (byte < 0x80) {
      return number;
    }
  }
  raise_damaged_index();
}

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

class PostingWriter {
public:
  /// In rising order of documents. No `places` means anywhere in the document.
  void add(Ordinal document, std::string_view places = {});
  bool empty() const { return count_ == 0; }
  /// The list, valid until the next call. The writer is then ready for another.
  std::string_view finish();

private:
  std::string skips_;
  std::string postings_;
  std::string list_;
  std::uint32_t count_ = 0;
  Ordinal last_ = 0;
};

class PostingCursor {
public:
  /// No bytes are an empty list.
  explicit PostingCursor(std::string_view list = {});

  std::uint32_t size() const { return count_; }
  /// `no_document` at the end.
  Ordinal document() const { return document_; }
  std::string_view places() const { return places_; }

  void next();
  /// Moves on, if need be, to the first at or after a document.
  void seek(Ordinal document);

private:
  std::string_view skips_;
  std::string_view postings_;
  std::string_view rest_;
  std::uint32_t count_ = 0;
  Ordinal document_ = 0;
  std::string_view places_;
};

}  // namespace pando::structure
