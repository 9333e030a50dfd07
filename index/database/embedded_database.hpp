#pragma once

#include "index/active/gateway.hpp"
#include "index/database/database.hpp"
#include "index/store/store.hpp"

namespace pando::store {

/// A database in a folder, used by this process directly.
class EmbeddedDatabase final : public Database {
public:
  EmbeddedDatabase(const std::string& folder, Store::Mode mode) : store_(folder, mode) {}

  Store& store() { return store_; }
  active::Gateway& gateway() { return gateway_; }

  std::shared_ptr<Checkout> checkout() override;
  std::vector<WriteResult> write(std::vector<Write> batch, Statistics& cost) override;
  BlockStash stash(std::function<void(const Statistics&)> count) override;
  Statistics query(const QueryRequest& request, const ModuleLoader& modules,
                   const QueryOutput& output, std::shared_ptr<const Cipher> key) override;
  Statistics paths(const std::string& pattern, const QueryOutput& output) override;
  Statistics view(const views::Order& order, const QueryOutput& output) override;
  bool takes_digests() const override { return true; }
  Audit verify() override;

private:
  decltype(QueryHost::views) own_views() override;
  decltype(QueryHost::refresh) own_calls() override;
  Freed free_garbage(std::optional<std::uint64_t> keep) override;

  Store store_;
  active::Gateway gateway_;
};

}  // namespace pando::store
