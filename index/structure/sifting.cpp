#include "index/structure/sifting.hpp"

#include <algorithm>

#include "index/paths/path_pattern.hpp"
#include "index/store/name.hpp"
#include "index/structure/list_records.hpp"
#include "index/structure/twig_search.hpp"

namespace pando::structure {
namespace {

using Match = Finding::Match;

constexpr std::size_t page_size = Sifting::page_size;
/// A page that lists paths is cut to about this size. So as not to gather far more, it takes fewer
/// documents from a segment that has many paths.
constexpr std::size_t page_bytes = std::size_t{4} << 20;
constexpr std::size_t few_paths = 64;
constexpr std::size_t few_documents = 128;

/// Whether `part` is nine tenths of `whole`.
bool is_nearly_all(std::uint64_t part, std::uint64_t whole) {
  return 10 * part >= 9 * whole;
}

class Sifter {
public:
  Sifter(const store::Records& records, const Question& question)
      : records_(records), question_(question) {
    if (question.patterns.empty()) {
      listed_.emplace(question.path_pattern);
    }
    for (const TreePattern& pattern : question.patterns) {
      twigs_.emplace_back(pattern);
      as_paths_.push_back(pattern.is_linear() ? paths::PathPattern::of(pattern) : std::nullopt);
    }
  }

  void search(const Segment& segment, const Directory::Entry& entry) {
    const Ordinal start = segment.lower_bound(question_.prefix);
    const Ordinal first = std::max(start, segment.lower_bound(question_.after + '\0'));
    const Ordinal end = segment.lower_bound(question_.prefix + '0');  // which follows '/'
    if (start < end) {
      page_.among += (end - start) *
                     (entry.documents - std::min(entry.documents, entry.withdrawn)) /
                     entry.documents;
    }
    if (first >= end) {
      return;
    }
    hits_.clear();
    most_hits_ = listed_ && segment.path_count() > few_paths ? few_documents : page_size;
    std::uint64_t at_most = listed_ ? search_paths(segment, *listed_, first, end) : 0;
    for (std::size_t i = 0; i < twigs_.size(); ++i) {
      at_most += search_pattern(segment, i, first, end);
    }
    at_most_ += std::min<std::uint64_t>(at_most, end - first);
    if (hits_.size() > most_hits_) {
      hits_.erase(std::next(hits_.begin(), static_cast<std::ptrdiff_t>(most_hits_)), hits_.end());
      const Ordinal last = hits_.rbegin()->first;
      stop_at(segment.name(last));
      has_dense_run_ = has_dense_run_ || is_nearly_all(most_hits_, last - first + 1);
    } else {
      has_dense_run_ = has_dense_run_ || is_nearly_all(hits_.size(), end - first);
    }
    for (auto& [document, paths] : hits_) {
      take(segment, document, std::move(paths));
    }
  }

  void add_unindexed() {
    std::size_t count = 0;
    const std::string end = question_.prefix + '0';
    for_each_note(records_, std::max(question_.prefix, question_.after),
                  [&](std::string_view name, Note note) {
                    if (note.unindexed && is_asked(name)) {
                      add({{std::string(name), records_.current(name)}, Match::unknown});
                      ++count;
                    }
                    if (count == page_size) {
                      stop_at(name);
                    }
                    return name < end && count < page_size;
                  });
    page_.among += count;
  }

  bool prefers_scan() const {
    return !listed_ && page_.horizon && has_dense_run_ && is_nearly_all(at_most_, page_.among);
  }

  Sifting finish() && {
    std::size_t bytes = 0;
    for (auto& [name, finding] : found_) {
      for (const std::string& path : page_.findings.emplace_back(std::move(finding)).paths) {
        bytes += path.size();
      }
      if (bytes > page_bytes) {
        page_.horizon = name;
        break;
      }
    }
    return std::move(page_);
  }

private:
  /// These two give a bound on the number of matches.
  std::uint64_t search_pattern(const Segment& segment, std::size_t index, Ordinal first,
                               Ordinal end) {
    TwigSearch search(segment, twigs_[index]);
    // Only the paths know of a wildcard at the end.
    const bool is_open = question_.patterns[index].nodes.back().name.empty();
    if (as_paths_[index] && (is_open || segment.path_count() <= search.at_most())) {
      return search_paths(segment, *as_paths_[index], first, end);
    }
    for (std::size_t count = 0; count <= most_hits_; ++count, ++first) {
      first = search.find(first, end);
      if (first == no_document) {
        break;
      }
      hits_.try_emplace(first);
    }
    return search.at_most();
  }

  std::uint64_t search_paths(const Segment& segment, const paths::PathPattern& pattern,
                             Ordinal first, Ordinal end) {
    page_.by_paths = true;
    std::uint64_t at_most = 0;
    segment.for_each_path([&](std::string_view path, std::string_view list) {
      if (!pattern.matches(path)) {
        return;
      }
      PostingCursor at(list);
      at_most += at.size();
      at.seek(first);
      for (std::size_t count = 0; count <= most_hits_ && at.document() < end; ++count, at.next()) {
        std::vector<std::string>& paths = hits_[at.document()];
        if (listed_) {
          paths.emplace_back(path);
        }
      }
    });
    return at_most;
  }

  bool is_asked(std::string_view name) const {
    return name > question_.after && store::is_under(name, question_.prefix) &&
           (!page_.horizon || name <= *page_.horizon);
  }

  void take(const Segment& segment, Ordinal document, std::vector<std::string> paths) {
    const std::string_view name = segment.name(document);
    if (!is_asked(name)) {
      return;
    }
    store::Version version = records_.current(name);
    const Currency currency = currency_of(records_, segment, document, version);
    if (currency != Currency::withdrawn) {
      add({{std::string(name), std::move(version)},
           currency == Currency::current ? Match::yes : Match::no,
           std::move(paths)});
    }
  }

  void add(Finding finding) {
    Finding& known = found_[finding.document.name];
    if (finding.match >= known.match) {
      known = std::move(finding);
    }
    if (found_.size() > page_size) {
      stop_at(std::prev(found_.end(), 2)->first);
    }
  }

  void stop_at(std::string_view name) {
    if (!page_.horizon || name < *page_.horizon) {
      page_.horizon = name;
      found_.erase(found_.upper_bound(*page_.horizon), found_.end());
    }
  }

  const store::Records& records_;
  const Question& question_;
  std::optional<paths::PathPattern> listed_;
  /// Both for each pattern.
  std::vector<Twig> twigs_;
  std::vector<std::optional<paths::PathPattern>> as_paths_;

  /// Those of one segment, with their paths.
  std::map<Ordinal, std::vector<std::string>> hits_;
  std::size_t most_hits_ = page_size;
  std::map<std::string, Finding> found_;
  Sifting page_;
  std::uint64_t at_most_ = 0;
  bool has_dense_run_ = false;
};

}  // namespace

std::optional<Sifting> sift(const store::Records& records, const Question& question) {
  const Directory directory = Directory::load(records);
  if (!directory.covers_all) {
    return std::nullopt;
  }
  Sifter sifter(records, question);
  for (const Directory::Entry& entry : directory.segments) {
    sifter.search(Segment(segment_bytes(records, entry.id)), entry);
  }
  sifter.add_unindexed();
  return sifter.prefers_scan() ? std::nullopt : std::optional(std::move(sifter).finish());
}

}  // namespace pando::structure
