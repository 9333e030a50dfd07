#pragma once

#include <map>
#include <span>

#include "index/structure/digest.hpp"
#include "index/structure/postings.hpp"

namespace pando::structure {

/// Enough of a root hash to tell the versions of one name apart.
enum class ContentId : std::uint64_t {};

/// The index lists of some documents, and the lists of their paths. It is immutable, and is read
/// where it lies.
class Segment {
public:
  explicit Segment(std::string_view bytes);

  Ordinal size() const { return static_cast<Ordinal>(contents_.size() / sizeof(ContentId)); }
  std::string_view name(Ordinal document) const;
  ContentId content(Ordinal document) const { return word_at<ContentId>(contents_, document); }
  /// The first document whose name is not less.
  Ordinal lower_bound(std::string_view name) const;

  /// No bytes if no document has the term.
  std::string_view list(Term term) const;
  void for_each_term(Callback<void(Term, std::string_view list)> visit) const;

  std::size_t path_count() const { return path_count_; }
  void for_each_path(Callback<void(std::string_view path, std::string_view list)> visit) const;

private:
  /// Visits a run of terms until told to stop.
  void read_group(std::size_t group, Callback<bool(Term, std::string_view list)> visit) const;

  std::string_view name_ends_;
  std::string_view names_;
  std::string_view contents_;
  std::string_view groups_;
  std::string_view lists_;
  std::size_t path_count_ = 0;
  std::string_view paths_;
};

/// What is added must outlive it.
class SegmentBuilder {
public:
  void add(std::string_view name, ContentId content, const Digest& digest);
  /// Adds the documents of a segment that are wanted.
  void add(const Segment& segment, Callback<bool(Ordinal)> is_wanted);

  std::string finish() &&;

private:
  struct Document {
    std::string_view name;
    ContentId content;
  };
  struct Posting {
    Term term;
    Ordinal document;
    std::string_view places;
  };

  /// Sorts the documents by name, and gives the new number of each.
  std::vector<Ordinal> rank_documents();
  void write_terms(std::span<const Ordinal> ranks, std::string& groups, std::string& lists);
  std::string write_paths(std::span<const Ordinal> ranks);

  std::vector<Document> documents_;
  std::vector<Posting> postings_;
  std::map<std::string_view, std::vector<Ordinal>> paths_;
  /// Like documents follow each other, so the lists of the last one's paths are kept at hand.
  const Digest* last_ = nullptr;
  std::vector<std::vector<Ordinal>*> last_lists_;
};

}  // namespace pando::structure
