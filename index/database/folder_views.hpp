#pragma once

#include "index/database/embedded_database.hpp"
#include "index/views/host.hpp"

/// The views of a database in a folder.
namespace pando::store {

class FolderHost final : public views::Host {
public:
  FolderHost(EmbeddedDatabase& database, Settings settings)
      : Host(database.store(), std::move(settings)), database_(database) {}

  std::shared_ptr<Checkout> checkout() override { return database_.checkout(); }

private:
  EmbeddedDatabase& database_;
};

/// Passes on writes that have been committed. If that fails, the views lag until they are next
/// used.
void feed_views(EmbeddedDatabase& database, std::span<const Write> writes,
                std::span<const WriteResult> results);

}  // namespace pando::store
