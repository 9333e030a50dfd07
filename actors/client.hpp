#pragma once

#include <memory>
#include <vector>

#include "actors/status.hpp"
#include "index/database/database.hpp"

namespace pando::actors {

/// A network, through one of its peers. Calls block, and throw what the peer threw, or Unreachable.
class Client final : public store::Database {
public:
  /// Connects to the first of these that answers.
  explicit Client(const std::vector<Address>& peers);
  ~Client() override;

  std::shared_ptr<store::Checkout> checkout() override;
  /// Returns once each write is on disk at a majority of its holders.
  std::vector<store::WriteResult> write(std::vector<store::Write> writes,
                                        store::Statistics& cost) override;
  store::Statistics query(const store::QueryRequest& request, const ModuleLoader& modules,
                          const store::QueryOutput& output,
                          std::shared_ptr<const store::Cipher> key) override;
  store::Audit verify() override;
  NetworkStatus status();

private:
  struct State;
  class ClientCheckout;

  store::Freed free_garbage(std::optional<std::uint64_t> keep) override;

  std::unique_ptr<State> state_;
};

}  // namespace pando::actors
