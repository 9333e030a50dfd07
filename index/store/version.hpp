#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "index/store/document.hpp"
#include "index/store/fields.hpp"

namespace pando::store {

/// Counts the changes to one name, from 1. 0 stands for "no document".
enum class VersionNumber : std::uint64_t {};

constexpr std::uint64_t count_of(VersionNumber number) {
  return static_cast<std::uint64_t>(number);
}
constexpr VersionNumber next(VersionNumber number) {
  return VersionNumber{count_of(number) + 1};
}

/// What a name meant from one change to the next.
struct Version {
  VersionNumber number{};
  /// None for a removal, which is kept so that a replica that missed it cannot undo it.
  std::optional<Hash> root;
  /// When it was made, in milliseconds since 1970.
  std::int64_t time = 0;
  /// Whatever else is known of it, such as its placement.
  Fields fields;

  bool operator==(const Version&) const = default;

  /// The form that is stored and sent. `decode` throws Damaged.
  std::string encode() const;
  static Version decode(std::string_view bytes);
};

inline bool is_encrypted(const Version& version) {
  return !version.fields.empty() && version.fields.contains(field::key);
}

/// Whether it has blocks, and they belong with the holders of its name.
inline bool lies_with_name(const Version& version) {
  return version.root && placement_of(version.fields) == Placement::ring;
}

/// A name with one of its versions.
struct Binding {
  std::string name;
  Version version;
};

/// One change that a writer asks for.
struct Write {
  std::string name;
  /// None to remove the document.
  std::optional<EncodedDocument> document;
  /// The version that must be current; 0 if there must be no document.
  std::optional<VersionNumber> expected;
  Fields fields;
};

struct WriteResult {
  /// The current version after the write.
  VersionNumber version{};
  /// False if the content was there already, or if there was nothing to remove.
  bool changed = false;
};

std::int64_t milliseconds_now();

/// What stays the same for as long as only its own calls change a document.
std::string edition_of(const Version& version);

/// Whether they say the same of how content is kept, wherever it was published.
bool store_alike(Fields left, Fields right);

/// The compare-and-swap rule: the version that follows `current` (number 0 for a name never used)
/// when the name is bound to `root`, or nothing if that changes nothing. Throws Conflict.
std::optional<Version> successor(std::string_view name, const Version& current,
                                 const std::optional<Hash>& root, const Fields& fields,
                                 std::optional<VersionNumber> expected);

}  // namespace pando::store
