#include "index/structure/postings.hpp"

namespace pando::structure {
namespace {

/// Before each such run of postings but the first, a skip has the last document and the offset.
constexpr std::uint32_t postings_a_skip = 64;
constexpr std::size_t skip_bytes = 2 * sizeof(std::uint32_t);

}  // namespace

void PostingWriter::add(Ordinal document, std::string_view places) {
  if (count_ > 0 && count_ % postings_a_skip == 0) {
    append_word(skips_, last_);
    append_word(skips_, static_cast<std::uint32_t>(postings_.size()));
  }
  append_varint(postings_, std::uint64_t{document - last_} << 1 | (places.empty() ? 0 : 1));
  if (!places.empty()) {
    append_counted(postings_, places);
  }
  last_ = document;
  ++count_;
}

std::string_view PostingWriter::finish() {
  list_.clear();
  append_varint(list_, count_);
  list_.append(skips_).append(postings_);
  skips_.clear();
  postings_.clear();
  count_ = last_ = 0;
  return list_;
}

PostingCursor::PostingCursor(std::string_view list) {
  count_ = list.empty() ? 0 : static_cast<std::uint32_t>(take_varint(list));
  skips_ = take_bytes(list, count_ == 0 ? 0 : (count_ - 1) / postings_a_skip * skip_bytes);
  postings_ = rest_ = list;
  next();
}

void PostingCursor::next() {
  if (rest_.empty()) {
    document_ = no_document;
    return;
  }
  const std::uint64_t head = take_varint(rest_);
  document_ += static_cast<Ordinal>(head >> 1);
  places_ = (head & 1) != 0 ? take_counted(rest_) : std::string_view();
}

void PostingCursor::seek(Ordinal document) {
  if (document > document_ && document - document_ > postings_a_skip) {
    const std::size_t low = first_failing(skips_.size() / skip_bytes, [&](std::size_t skip) {
      return word_at<Ordinal>(skips_, 2 * skip) < document;
    });
    if (low > 0 && word_at<Ordinal>(skips_, 2 * low - 2) > document_) {
      document_ = word_at<Ordinal>(skips_, 2 * low - 2);
      rest_ = postings_;
      take_bytes(rest_, word_at<std::uint32_t>(skips_, 2 * low - 1));
    }
  }
  while (document_ < document) {
    next();
  }
}

}  // namespace pando::structure
