#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "index/query/request.hpp"
#include "index/store/version.hpp"

namespace pando::runtime {

/// Stored documents as the commands see them, in a folder or on a network of peers. Calls come one
/// at a time, though not all from one thread. Besides Error, they throw what failure.hpp lists.
class Database {
public:
  virtual ~Database() = default;

  /// Puts and removes documents with valid names, and returns, a result for each, once that is
  /// durable. The writes need not be atomic together.
  virtual std::vector<store::WriteResult> write(std::vector<store::Write> batch) = 0;
  /// Takes blocks ahead of the write that needs them, from any thread. Empty if it takes none.
  virtual store::BlockStash stash() { return {}; }
  /// The current or the given version. Null if there is none, or if it is a removal.
  virtual TableRef get(const std::string& name, std::optional<store::VersionNumber> version) = 0;
  /// The documents under a normalized prefix, in name order, without those that were removed.
  virtual std::vector<store::Binding> list(const std::string& prefix) = 0;
  /// Called on a QueryThread. `modules` finds the library modules that lie in the user's files.
  virtual store::Statistics query(const store::QueryRequest& request, const ModuleLoader& modules,
                                  const store::QueryOutput& output) = 0;

  /// What the calls other than `query` have cost so far, without the time.
  virtual store::Statistics statistics() const = 0;
};

}  // namespace pando::runtime
