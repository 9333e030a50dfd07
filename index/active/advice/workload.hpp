#pragma once

#include <chrono>
#include <mutex>
#include <unordered_map>

#include "index/active/advice/advice.hpp"

namespace pando::active {

/// A query or service that a peer is asked, with how often it had which arguments.
struct Habit {
  struct Use {
    Arguments arguments;
    double count = 0;
  };

  double count() const;
  /// The service's name, or the start of the query.
  std::string label() const;
  store::QueryRequest request_with(const Arguments& arguments) const;

  store::QueryRequest request;
  std::vector<Use> uses;
};

/// The queries that a peer has answered since it started. It keeps the commonest. Any thread may
/// use it.
class Workload {
public:
  /// Advice runs queries on trial, so it leaves alone those that read more documents than this.
  static constexpr std::size_t most_documents = 64;

  void note(const store::QueryRequest& request);

  /// The commonest first, and so are their uses.
  std::vector<Habit> habits() const;
  /// Since the first was noted.
  std::chrono::duration<double> span() const;

private:
  mutable std::mutex mutex_;
  std::unordered_map<store::Hash, Habit> habits_;
  std::chrono::steady_clock::time_point start_;
};

}  // namespace pando::active
