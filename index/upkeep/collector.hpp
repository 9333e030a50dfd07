#pragma once

#include <mutex>
#include <unordered_set>

#include "index/store/store.hpp"
#include "index/upkeep/reports.hpp"

namespace pando::store {

/// One collection of a store's garbage, by mark and sweep, while others read and write. Each step
/// of the sweep is a transaction that first marks what has been bound or spared since the last, so
/// it can be stopped at any moment.
///
/// The steps are for one thread at a time; `spare` is for any.
class Collector {
public:
  explicit Collector(Store& store) : store_(store) {}

  /// Drops all but the last `keep` versions of each name; with none, it keeps those of documents.
  void trim(std::optional<std::uint64_t> keep);
  /// The roots of the versions whose blocks do not lie with their names.
  std::vector<Hash> placed_roots() const;
  /// Keeps these blocks, and all below them. Gives those below them that it has not given before.
  std::vector<Hash> reach(std::span<const Hash> roots);
  /// The same for a block that a writer is about to store or rely on. If the writer then finds it,
  /// it stays.
  void spare(const Hash& hash);
  /// Frees every other block, and the tables of content that is not current.
  Freed sweep();

private:
  void mark(const Records& records, const Hash& root);
  void mark_news(const Records& records);
  Freed sweep_pack(Transaction& transaction, std::uint64_t pack,
                   std::span<const Hash> blocks) const;

  Store& store_;
  Freed freed_;
  /// The blocks that stay; and of those, the ones that were absent, so that their children are
  /// unknown.
  std::unordered_set<Hash> live_;
  std::unordered_set<Hash> absent_;
  std::unordered_set<Hash> reached_;
  /// Held from a transaction's marking until its commit.
  std::mutex sparing_;
  std::unordered_set<Hash> spared_;
};

/// Such a name need not be remembered: if a replica brings it back, it is only removed again.
bool is_removed_value(const Binding& binding);

/// Erases names with their histories, and gives them.
std::vector<std::string> forget_names(Store& store, Callback<bool(const Binding&)> is_unwanted);

}  // namespace pando::store
