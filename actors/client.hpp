#pragma once

#include <memory>
#include <string>
#include <vector>

#include "actors/status.hpp"
#include "index/query/request.hpp"
#include "index/store/version.hpp"

namespace pando::actors {

/// A network, through one of its peers. Calls block, and throw what the peer threw, or Unreachable.
class Client {
public:
  /// Connects to the first of these that answers.
  explicit Client(const std::vector<Address>& peers);
  ~Client();

  /// Returns once each write is on disk at a majority of its holders, and adds what that cost.
  std::vector<store::WriteResult> write(std::vector<store::Write> writes,
                                        store::Statistics& statistics);

  struct Current {
    store::Version version;
    /// Null if there is no such document.
    TableRef table;
  };
  /// With `root`, the table is of that content, which the name has had.
  Current get(const std::string& name, const std::optional<store::Hash>& root,
              store::Statistics& statistics);
  std::vector<store::Binding> list(const std::string& prefix);
  /// The request must bring every module that it imports.
  store::Statistics query(const store::QueryRequest& request, const store::QueryOutput& output);
  NetworkStatus status();

private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace pando::actors
