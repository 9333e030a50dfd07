#include "index/structure/digest.hpp"

#include <algorithm>

#include "index/structure/postings.hpp"
#include "index/structure/skeleton.hpp"
#include "xquery/model/fingerprint.hpp"
#include "xquery/model/keywords.hpp"

namespace pando::structure {
namespace {

/// A larger table has its like siblings folded, and its values and words lose their places.
constexpr std::size_t most_exact_rows = 2048;
constexpr std::size_t most_bones = 1 << 17;
constexpr std::size_t most_path_bytes = 1 << 20;
/// A document with more has indexes of its own, which answer in microseconds.
constexpr std::size_t most_values = 1 << 15;
/// For each name. The lines of a play would otherwise be most of its entries.
constexpr std::size_t most_prose = 64;
constexpr std::size_t most_words = 1 << 18;
constexpr std::size_t most_word_bytes = std::size_t{256} << 20;

/// A set of numbers other than 0 that are hashes already.
template <class Key>
class HashSet {
public:
  /// False if it was there.
  bool insert(Key key) {
    if (4 * size_ >= slots_.size()) {
      grow();
    }
    Key& slot = slot_of(key);
    size_ += slot == Key{} ? 1 : 0;
    return std::exchange(slot, key) == Key{};
  }
  std::size_t size() const { return size_; }
  void clear() {
    slots_.assign(first_capacity, Key{});
    size_ = 0;
  }

private:
  static constexpr std::size_t first_capacity = 64;

  Key& slot_of(Key key) {
    auto at = static_cast<std::size_t>(key);
    while (slots_[at &= slots_.size() - 1] != Key{} && slots_[at] != key) {
      ++at;
    }
    return slots_[at];
  }

  void grow() {
    const std::size_t capacity = std::max(first_capacity, 2 * slots_.size());
    for (const Key key : std::exchange(slots_, std::vector<Key>(capacity))) {
      if (key != Key{}) {
        slot_of(key) = key;
      }
    }
  }

  std::vector<Key> slots_;
  std::size_t size_ = 0;
};

/// It keeps its buffers from one document to the next.
class Digester {
public:
  Digest digest(const NodeTable& table) {
    table_ = &table;
    exact_ = index_of(table.end()) <= most_exact_rows;
    if (exact_) {
      list_bones(table, bones_);
    } else {
      bones_ = fold_alike(table, most_bones).value_or(Skeleton());
    }
    Digest digest;
    if (bones_.empty() || !list_paths(digest.paths)) {
      return {.declined = true};
    }
    name_terms_.assign(2 * (table.names().entries().size() + 1), Term{});
    marks_.clear();
    for (std::uint32_t bone = 0; bone < bones_.size(); ++bone) {
      mark(term_of(bones_[bone].tag), bone + 1);
    }
    mark_values();
    mark_words();
    encode(digest);
    return digest;
  }

private:
  /// The place of a term that may lie anywhere.
  static constexpr std::uint32_t anywhere = 0;

  static std::size_t slot_of(Tag tag) {
    return 2 * static_cast<std::size_t>(tag.name()) + (tag.attached() ? 1 : 0);
  }

  Term term_of(Tag tag) {
    Term& term = name_terms_[slot_of(tag)];
    if (term == Term{}) {
      term = name_term(table_->names()[tag.name()].local(), tag.attached());
    }
    return term;
  }

  void mark(Term term, std::uint32_t place) {
    marks_.push_back(std::uint64_t{static_cast<std::uint32_t>(term)} << 32 | place);
  }

  /// For a value or a word of the node in a row.
  void mark_at(Term term, Row row) {
    if (exact_) {
      mark(term, index_of(row));
    } else if (distinct_.insert(term)) {
      mark(term, anywhere);
    }
  }

  bool list_paths(std::string& paths) {
    seen_paths_.clear();
    prefixes_.assign(1, {0, 1});
    for (const Bone& bone : bones_) {
      prefixes_.resize(bone.level);
      path_.resize(prefixes_.back().length);
      path_.append(bone.tag.attached() ? "/@" : "/")
          .append(table_->names()[bone.tag.name()].lexical());
      prefixes_.push_back(
          {path_.size(), mix(prefixes_.back().hash, slot_of(bone.tag)) | 1ULL << 63});
      if (seen_paths_.insert(prefixes_.back().hash)) {
        paths.append(path_).push_back('\n');
      }
      if (paths.size() > most_path_bytes) {
        return false;
      }
    }
    return true;
  }

  /// Visits each attribute and element with its own row, and each text node with its parent's.
  template <class Visit>
  void for_each_text(Visit visit) {
    open_.assign(1, Row{});
    bool more = true;
    for (Row row{1}; more && row < table_->end(); ++row) {
      const NodeKind kind = table_->kind(row);
      while (table_->end(open_.back()) <= row) {
        open_.pop_back();
      }
      if (kind == NodeKind::element) {
        open_.push_back(row);
      }
      if (kind <= NodeKind::text || kind == NodeKind::attribute) {
        more = visit(row, kind == NodeKind::text ? open_.back() : row);
      }
    }
  }

  /// Takes back the marks from `first` on, for one that stands for all.
  void give_up(std::size_t first, Term any) {
    marks_.resize(first);
    mark(any, anywhere);
  }

  void mark_value(std::string_view text, Row owner) {
    const Tag tag = table_->tag(owner);
    const Term name = term_of(tag);
    Tally& tally = tallies_[slot_of(tag)];
    const Value value = value_of(name, text, tag.attached());
    if (value.term) {
      const bool is_surplus =
          !exact_ && !tag.attached() && is_prose(text) && ++tally.prose > most_prose;
      mark_at(is_surplus ? any_prose_term(name) : *value.term, owner);
    }
    if (!value.is_number && !std::exchange(tally.has_other_than_number, true)) {
      mark(other_than_number_term(name), anywhere);
    }
  }

  void mark_values() {
    const std::size_t first = marks_.size();
    distinct_.clear();
    tallies_.assign(name_terms_.size(), {});
    for_each_text([&](Row row, Row owner) {
      const std::string_view text = table_->value(row);
      if (owner == Row{} || (row != owner && text.size() == table_->value(owner).size())) {
        return true;
      }
      mark_value(text, owner);
      return distinct_.size() <= most_values;
    });
    if (distinct_.size() > most_values) {
      give_up(first, any_value);
    }
  }

  void mark_words() {
    const std::size_t first = marks_.size();
    distinct_.clear();
    bool fits = table_->columns().text.size() + table_->columns().values.size() <= most_word_bytes;
    for_each_text([&](Row row, Row owner) {
      const NodeKind kind = table_->kind(row);
      words_.start(kind == NodeKind::element ? "" : table_->value(row));
      for (std::string_view word; fits && !(word = words_.next()).empty();) {
        mark_at(word_term(word, kind == NodeKind::attribute), owner);
        fits = distinct_.size() <= most_words;
      }
      return fits;
    });
    if (!fits) {
      give_up(first, any_word);
    }
  }

  void encode(Digest& digest) {
    std::ranges::sort(marks_);
    marks_.erase(std::unique(marks_.begin(), marks_.end()), marks_.end());
    entries_.clear();
    places_.clear();
    for (auto mark = marks_.begin(); mark != marks_.end();) {
      const Term term{static_cast<std::uint32_t>(*mark >> 32)};
      const bool is_placed = static_cast<std::uint32_t>(*mark) != anywhere;
      for (std::uint32_t last = 0; mark != marks_.end() && Term(*mark >> 32) == term; ++mark) {
        const auto place = static_cast<std::uint32_t>(*mark);
        if (is_name(term)) {
          const Bone& bone = bones_[place - 1];
          append_varint(places_, bone.begin - std::exchange(last, bone.begin));
          append_varint(places_, bone.size);
          append_varint(places_, bone.level);
        } else if (is_placed) {
          append_varint(places_, place - std::exchange(last, place));
        }
      }
      entries_.push_back({term, static_cast<std::uint32_t>(places_.size())});
    }
    digest.entries = entries_;
    digest.places = places_;
  }

  /// Of the values of one name.
  struct Tally {
    std::size_t prose = 0;
    bool has_other_than_number = false;
  };
  struct Prefix {
    std::size_t length;
    std::uint64_t hash;
  };

  const NodeTable* table_ = nullptr;
  bool exact_ = true;
  Skeleton bones_;
  /// Both by `slot_of`.
  std::vector<Term> name_terms_;
  std::vector<Tally> tallies_;
  /// A term and then a place: a row, or for a name the number of its bone.
  std::vector<std::uint64_t> marks_;
  HashSet<Term> distinct_;
  HashSet<std::uint64_t> seen_paths_;
  std::vector<Prefix> prefixes_;
  std::string path_;
  std::vector<Row> open_;
  KeywordReader words_;
  std::vector<Digest::Entry> entries_;
  std::string places_;
};

}  // namespace

void Digest::for_each_path(Callback<void(std::string_view)> visit) const {
  for (std::size_t start = 0, end = 0; start < paths.size(); start = end + 1) {
    end = paths.find('\n', start);
    visit(std::string_view(paths).substr(start, end - start));
  }
}

DigestRef digest_of(const NodeTable& table) {
  thread_local Digester digester;
  return std::make_shared<Digest>(digester.digest(table));
}

}  // namespace pando::structure
