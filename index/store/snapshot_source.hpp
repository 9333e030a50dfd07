#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "index/store/store.hpp"
#include "xquery/query.hpp"
#include "xquery/source.hpp"

namespace pando::store {

/// A database as one query sees it: one version of each document.
class SnapshotSource final : public Source {
public:
  /// `outside` gives text resources and the environment; without it a query can read neither.
  explicit SnapshotSource(Store& store, std::shared_ptr<Source> outside = nullptr);

  std::string resolve(std::string_view uri, std::string_view base_uri) override;
  TableRef open(const std::string& name) override;
  std::vector<std::string> collection(std::optional<std::string_view> uri,
                                      std::string_view base_uri) override;
  Resource read(std::string_view uri, std::string_view base_uri) override;
  std::vector<std::pair<std::string, std::string>> environment() override;

  std::uint64_t blocks_read() const;

  /// Stores an updating query's changes as new versions, all or none. Throws Conflict if one of the
  /// documents has changed since the snapshot. No document can be read afterwards.
  Written commit(const std::vector<DocumentChange>& changes);

private:
  Store& store_;
  std::optional<Snapshot> snapshot_;
  std::shared_ptr<Source> outside_;
  std::uint64_t blocks_read_before_commit_ = 0;
};

/// Encodes an updating query's changes as writes that expect the versions that the query saw.
std::vector<Write> writes_for(const std::vector<DocumentChange>& changes,
                              Callback<VersionNumber(const std::string& name)> version_seen);

/// Raises FODC0002, in the same words wherever documents are stored.
[[noreturn]] void raise_no_document(std::string_view name);

}  // namespace pando::store
