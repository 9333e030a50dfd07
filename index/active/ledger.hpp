#pragma once

#include "index/active/answers.hpp"
#include "index/database/checkout.hpp"

namespace pando::active {

/// How the calls of one document have fared. It lies under a hidden name with no history, so that a
/// refresh which changes nothing adds no version. Whoever wins a compare-and-swap on it runs a
/// call.
struct Ledger {
  struct Entry {
    bool operator==(const Entry&) const = default;

    CallKey key{};
    std::string label;
    /// When it was last started, or first seen by a scheduler. Times count from 1970.
    Millis started{};
    /// Until then, its runner is taken to be at work.
    Millis lease{};
    /// Since its last answer, with the cause of the last.
    std::uint32_t failures = 0;
    std::string error;
  };

  /// Raises FODC0005 if the document's name is too long to have one.
  static std::string name_for(std::string_view document);
  static std::string_view document_of(std::string_view name);
  /// An empty one if the version is a removal.
  static Ledger in(const store::Version& version);
  /// Its `wake`, without reading the rest.
  static Millis wake_in(const store::Version& version);

  /// Throws Conflict unless it is still at the version that was read.
  void replace(store::Checkout& checkout, const store::Binding& read) const;
  bool operator==(const Ledger&) const = default;

  std::uint64_t format = 1;
  /// When a scheduler must look at it next.
  Millis wake{};
  /// That of the document whose calls these are.
  store::VersionNumber version{};
  std::vector<Entry> entries;
  /// For a document that is placed at one peer, its id. If that holds the ledger, it goes first.
  std::string home;
};

inline Millis wall_clock() {
  return Millis(store::milliseconds_now());
}

/// Has the schedulers look at a document that has just been put.
void enlist(const std::function<std::shared_ptr<store::Checkout>()>& checkout,
            const std::string& document);

/// The same, but it leaves the matter to any runner that comes between.
void enlist_once(store::Checkout& checkout, const std::string& document);

struct FailingCall {
  std::string document;
  Ledger::Entry entry;
};

std::vector<FailingCall> failing_calls(store::Checkout& checkout);

}  // namespace pando::active
