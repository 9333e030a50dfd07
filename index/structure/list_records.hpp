#pragma once

#include "index/store/records.hpp"
#include "index/structure/segment.hpp"

/// The index lists as records of a store: a directory, segments, and notes on single names. A
/// document's entries count while its name is bound to that content, so no segment ever changes.
namespace pando::structure {

struct Directory {
  struct Entry {
    std::uint64_t id = 0;
    std::uint64_t documents = 0;
    /// About how many of those have been replaced or removed.
    std::uint64_t withdrawn = 0;
    std::uint64_t bytes = 0;
    std::uint64_t checksum = 0;
  };

  static constexpr std::string_view key = "lists";
  static Directory load(const store::Records& records);
  std::string encode() const;

  /// Whether each document is in a segment or has a note. A store of an earlier format starts
  /// without.
  bool covers_all = false;
  std::uint64_t last_id = 0;
  std::vector<Entry> segments;
};

inline constexpr std::string_view segment_prefix = "list:";
std::string segment_key(std::uint64_t id);
std::string_view segment_bytes(const store::Records& records, std::uint64_t id);

/// What the segments do not say of a name.
struct Note {
  static std::string key(std::string_view name);
  static Note load(const store::Records& records, std::string_view name);
  std::string encode() const;
  bool operator==(const Note&) const = default;

  /// It must be read for any pattern.
  bool unindexed = false;
  /// And it will stay so until it changes.
  bool declined = false;
  /// Its version is not known to be chosen, so the entries of earlier ones still count.
  bool unconfirmed = false;
};

/// Visits the names that have a note, in order from one on, until told to stop.
void for_each_note(const store::Records& records, std::string_view from,
                   Callback<bool(std::string_view name, Note)> visit);

ContentId content_id(const store::Hash& root);
/// Whether the holders of its name could read it, and a query would not change it first.
bool can_index(std::string_view name, const store::Version& version);

enum class Currency : std::uint8_t { withdrawn, superseded, current };
/// That of a document in a segment, whose name is now at this version.
Currency currency_of(const store::Records& records, const Segment& segment, Ordinal document,
                     const store::Version& current);
bool is_withdrawn(const store::Records& records, const Segment& segment, Ordinal document);

}  // namespace pando::structure
