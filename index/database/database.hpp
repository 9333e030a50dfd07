#pragma once

#include "index/database/checkout.hpp"
#include "index/query/request.hpp"
#include "index/upkeep/reports.hpp"

namespace pando::views {
struct Order;
}

namespace pando::store {

/// Stored documents in a folder or on a network of peers. Any thread may use it, and it must
/// outlive its checkouts. Besides Error, it throws what failure.hpp lists.
class Database {
public:
  virtual ~Database() = default;

  virtual std::shared_ptr<Checkout> checkout() = 0;
  /// Puts and removes documents with valid names, and returns, a result for each, once that is
  /// durable. The writes need not be atomic together.
  virtual std::vector<WriteResult> write(std::vector<Write> batch, Statistics& cost) = 0;
  /// Takes blocks ahead of the write that needs them, from any thread, and keeps them from
  /// `collect` as long as it lives. Empty if it takes none.
  virtual BlockStash stash(std::function<void(const Statistics&)> /*count*/) { return {}; }
  /// Whether it has a use for the digest of a document that is written.
  virtual bool takes_digests() const { return false; }

  /// Call it on a QueryThread. `modules` finds the library modules that lie in the user's files.
  /// With a key, the query runs in this process, so that no peer sees the key or what it opens.
  virtual Statistics query(const QueryRequest& request, const ModuleLoader& modules,
                           const QueryOutput& output, std::shared_ptr<const Cipher> key) = 0;
  /// Writes what `list_paths` does.
  virtual Statistics paths(const std::string& pattern, const QueryOutput& output) = 0;
  /// Call it on a QueryThread.
  virtual Statistics view(const views::Order& order, const QueryOutput& output) = 0;

  /// Keeps the last `keep` versions of each name, or all, and frees the blocks that nothing
  /// reaches.
  Freed collect(std::optional<std::uint64_t> keep);
  /// Checks every block and table, and mends what it can.
  virtual Audit verify() = 0;

protected:
  /// Runs a query in this process. `outside` gives it text resources and the environment.
  Statistics query_here(const QueryRequest& request, const ModuleLoader& modules,
                        const QueryOutput& output, const std::shared_ptr<const Cipher>& key,
                        const std::shared_ptr<Source>& outside);

private:
  /// The views that a query in this process may use; empty for none.
  virtual decltype(QueryHost::views) own_views() { return {}; }
  /// The same for running calls.
  virtual decltype(QueryHost::refresh) own_calls() { return {}; }
  /// What `collect` does once the values that are no longer wanted have been unbound.
  virtual Freed free_garbage(std::optional<std::uint64_t> keep) = 0;
};

}  // namespace pando::store
