#include "index/structure/segment.hpp"

#include <algorithm>
#include <numeric>

#include <boost/sort/spreadsort/integer_sort.hpp>

#include "xquery/formats/packing.hpp"

namespace pando::structure {
namespace {

/// Within a group each term is the difference from the last. A table has each group's first term
/// and its offset.
constexpr std::size_t terms_a_group = 32;
constexpr std::size_t group_bytes = 2 * sizeof(std::uint32_t);

}  // namespace

Segment::Segment(std::string_view bytes) {
  try {
    Unpacker parts(bytes);
    parts.array(7);
    for (std::string_view* part : {&name_ends_, &names_, &contents_, &groups_, &lists_, &paths_}) {
      *part = parts.bytes();
    }
    path_count_ = parts.number();
  } catch (const Malformed&) {
    raise_damaged_index();
  }
}

std::string_view Segment::name(Ordinal document) const {
  const auto begin = document == 0 ? 0 : word_at<std::uint32_t>(name_ends_, document - 1);
  const auto end = word_at<std::uint32_t>(name_ends_, document);
  if (begin > end || end > names_.size()) {
    raise_damaged_index();
  }
  return names_.substr(begin, end - begin);
}

Ordinal Segment::lower_bound(std::string_view name) const {
  return static_cast<Ordinal>(first_failing(
      size(), [&](std::size_t at) { return this->name(static_cast<Ordinal>(at)) < name; }));
}

void Segment::read_group(std::size_t group, Callback<bool(Term, std::string_view)> visit) const {
  auto term = word_at<std::uint32_t>(groups_, 2 * group);
  const std::size_t offset = word_at<std::uint32_t>(groups_, 2 * group + 1);
  std::string_view rest = lists_.substr(std::min(offset, lists_.size()));
  for (std::size_t left = terms_a_group; left > 0 && !rest.empty(); --left) {
    term += static_cast<std::uint32_t>(take_varint(rest));
    if (!visit(Term{term}, take_counted(rest))) {
      return;
    }
  }
}

std::string_view Segment::list(Term term) const {
  const std::size_t after = first_failing(groups_.size() / group_bytes, [&](std::size_t group) {
    return word_at<Term>(groups_, 2 * group) <= term;
  });
  std::string_view found;
  if (after > 0) {
    read_group(after - 1, [&](Term other, std::string_view list) {
      found = other == term ? list : found;
      return other < term;
    });
  }
  return found;
}

void Segment::for_each_term(Callback<void(Term, std::string_view)> visit) const {
  for (std::size_t group = 0; group < groups_.size() / group_bytes; ++group) {
    read_group(group, [visit](Term term, std::string_view list) {
      visit(term, list);
      return true;
    });
  }
}

void Segment::for_each_path(Callback<void(std::string_view, std::string_view)> visit) const {
  for (std::string_view rest = paths_; !rest.empty();) {
    const std::string_view path = take_counted(rest);
    visit(path, take_counted(rest));
  }
}

void SegmentBuilder::add(std::string_view name, ContentId content, const Digest& digest) {
  const auto document = static_cast<Ordinal>(documents_.size());
  documents_.push_back({name, content});
  std::uint32_t begin = 0;
  for (const auto& [term, end] : digest.entries) {
    postings_.push_back(
        {term, document, std::string_view(digest.places).substr(begin, end - begin)});
    begin = end;
  }
  if (last_ == nullptr || last_->paths != digest.paths) {
    last_lists_.clear();
    digest.for_each_path([this](std::string_view path) { last_lists_.push_back(&paths_[path]); });
  }
  last_ = &digest;
  for (std::vector<Ordinal>* list : last_lists_) {
    list->push_back(document);
  }
}

void SegmentBuilder::add(const Segment& segment, Callback<bool(Ordinal)> is_wanted) {
  std::vector<Ordinal> numbers(segment.size(), no_document);
  for (Ordinal document = 0; document < segment.size(); ++document) {
    if (is_wanted(document)) {
      numbers[document] = static_cast<Ordinal>(documents_.size());
      documents_.push_back({segment.name(document), segment.content(document)});
    }
  }
  const auto for_each_wanted = [&numbers](std::string_view list, const auto& visit) {
    for (PostingCursor at(list); at.document() < numbers.size(); at.next()) {
      if (numbers[at.document()] != no_document) {
        visit(numbers[at.document()], at.places());
      }
    }
  };
  segment.for_each_term([&](Term term, std::string_view list) {
    for_each_wanted(list, [&](Ordinal document, std::string_view places) {
      postings_.push_back({term, document, places});
    });
  });
  segment.for_each_path([&](std::string_view path, std::string_view list) {
    for_each_wanted(list,
                    [&](Ordinal document, std::string_view) { paths_[path].push_back(document); });
  });
}

std::vector<Ordinal> SegmentBuilder::rank_documents() {
  std::vector<Ordinal> order(documents_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [this](Ordinal at) { return documents_[at].name; });
  std::vector<Ordinal> ranks(order.size());
  std::vector<Document> sorted;
  sorted.reserve(order.size());
  for (const Ordinal document : order) {
    ranks[document] = static_cast<Ordinal>(sorted.size());
    sorted.push_back(documents_[document]);
  }
  documents_ = std::move(sorted);
  return ranks;
}

void SegmentBuilder::write_terms(std::span<const Ordinal> ranks, std::string& groups,
                                 std::string& lists) {
  for (Posting& posting : postings_) {
    posting.document = ranks[posting.document];
  }
  const auto key = [](const Posting& posting) {
    return std::uint64_t{static_cast<std::uint32_t>(posting.term)} << 32 | posting.document;
  };
  boost::sort::spreadsort::integer_sort(
      postings_.begin(), postings_.end(),
      [key](const Posting& posting, unsigned bits) { return key(posting) >> bits; },
      [key](const Posting& left, const Posting& right) { return key(left) < key(right); });

  PostingWriter writer;
  std::uint32_t last = 0;
  std::size_t count = 0;
  for (auto posting = postings_.begin(); posting != postings_.end(); ++count) {
    const auto term = static_cast<std::uint32_t>(posting->term);
    for (; posting != postings_.end() && posting->term == Term{term}; ++posting) {
      writer.add(posting->document, posting->places);
    }
    if (count % terms_a_group == 0) {
      append_word(groups, last = term);
      append_word(groups, static_cast<std::uint32_t>(lists.size()));
    }
    append_varint(lists, term - std::exchange(last, term));
    append_counted(lists, writer.finish());
  }
}

std::string SegmentBuilder::write_paths(std::span<const Ordinal> ranks) {
  std::string bytes;
  PostingWriter writer;
  for (auto& [path, documents] : paths_) {
    std::ranges::transform(documents, documents.begin(), [ranks](Ordinal at) { return ranks[at]; });
    std::ranges::sort(documents);
    for (const Ordinal document : documents) {
      writer.add(document);
    }
    append_counted(bytes, path);
    append_counted(bytes, writer.finish());
  }
  return bytes;
}

std::string SegmentBuilder::finish() && {
  const std::vector<Ordinal> ranks = rank_documents();
  std::string name_ends;
  std::string names;
  std::string contents;
  for (const auto& [name, content] : documents_) {
    append_word(name_ends, static_cast<std::uint32_t>(names.append(name).size()));
    append_word(contents, content);
  }
  std::string groups;
  std::string lists;
  write_terms(ranks, groups, lists);
  Packer parts;
  parts.array(7).bytes(name_ends).bytes(names).bytes(contents).bytes(groups).bytes(lists);
  return parts.bytes(write_paths(ranks)).number(paths_.size()).take();
}

}  // namespace pando::structure
