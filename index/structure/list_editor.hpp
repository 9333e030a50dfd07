#pragma once

#include "index/structure/list_records.hpp"

namespace pando::structure {

/// One transaction's changes to the index lists. What it adds becomes one segment.
class ListEditor {
public:
  /// Make it before the transaction binds any name.
  ListEditor(const store::Trees& trees, store::lmdb::Transaction& transaction);

  /// Follows a name from one version to another. Without a digest, the new one is noted as
  /// unindexed. The entries of the old one stay until it is `confirmed`.
  void rebind(std::string_view name, const store::Version& before, const store::Version& after,
              const DigestRef& digest, bool confirmed);
  /// Indexes a version that is noted as unindexed, if it is still current.
  void index(const store::Binding& binding, const DigestRef& digest);
  /// Learns that this version has been chosen.
  void confirm(const store::Binding& chosen);

  /// Drops all segments; then no document is covered.
  void discard();
  /// Notes a document as unindexed.
  void cover(const std::string& name);
  void declare_all_covered() { directory_.covers_all = true; }

  /// Rewrites a segment without its withdrawn entries, if it is still there.
  void purge(std::uint64_t segment);

  /// Writes the new segment, and merges those that have become too many or too stale. If it would
  /// take more than `room`, its documents are left unindexed.
  void finish(std::uint64_t room);

private:
  struct Addition {
    std::string name;
    ContentId content;
    DigestRef digest;
  };

  void set_note(std::string_view name, Note before, Note after);
  /// Gives what must be noted of it.
  Note add(std::string_view name, const store::Version& version, const DigestRef& digest);
  void count_withdrawn();
  void save(std::string_view segment, std::uint64_t withdrawn = 0);
  void save_added(std::uint64_t room);
  void merge(Callback<bool(const Directory::Entry&)> is_chosen);

  store::lmdb::Tree tree_;
  store::lmdb::Transaction& transaction_;
  store::Records records_;
  Directory directory_;
  std::vector<Addition> added_;
  std::vector<std::pair<std::string, ContentId>> withdrawn_;
  /// Whether the entries that it withdraws are of no more use.
  bool all_confirmed_ = true;
};

}  // namespace pando::structure
