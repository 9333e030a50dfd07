#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "index/structure/index_bytes.hpp"

/// A posting list: the documents of a segment that have a term, each with the bytes that say where.
/// What reads one throws Damaged if it is malformed.
namespace pando::structure {

/// A document's place in its segment, which is its rank by name.
using Ordinal = std::uint32_t;
inline constexpr Ordinal no_document = UINT32_MAX;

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
