#pragma once

#include <exception>

#include "actors/storage/register.hpp"

namespace pando::actors {

/// A document's blocks, and a peer that has them all.
struct Content {
  store::Hash root;
  PeerId source{};
};

struct Change {
  std::string name;
  /// None to remove the document.
  std::optional<Content> content;
  std::optional<store::VersionNumber> expected;
  store::Fields fields;
  /// If the content is scattered, the blocks that were offered.
  std::vector<store::Hash> scattered;
  WriteId id{};
  /// Whether it has been sent before, to a peer that may yet make it.
  bool repeated = false;
};

/// One change through all the attempts to make it.
class PendingChange {
public:
  explicit PendingChange(Change change) : change_(std::move(change)) {
    if (change_.repeated &&
        change_.expected.value_or(store::VersionNumber{}) != store::VersionNumber{}) {
      first_proposed_ = store::next(*change_.expected);
    }
  }

  const Change& change() const { return change_; }
  /// What the register should become; nothing if it should stay as it is.
  std::optional<Register> apply(const Register& current);
  /// Once the outcome of the last `apply` is chosen. Throws Conflict, or Unreachable if an earlier
  /// attempt may have taken effect longer ago than the register remembers.
  store::WriteResult result() const;

private:
  Change change_;
  std::optional<store::VersionNumber> first_proposed_;
  store::WriteResult result_;
  std::exception_ptr failure_;
};

}  // namespace pando::actors
