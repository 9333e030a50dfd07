#pragma once

#include <chrono>
#include <mutex>
#include <unordered_map>

#include "index/active/edges/visit.hpp"

namespace pando::active {

/// One way to go on from some exit points, and all that follows from it: the record of Figure 9.
struct Route {
  std::string document;
  /// Empty for the peer that asks.
  std::string host;
  std::size_t entries = 0;
  store::Cost cost;
  /// Of this and the cheapest of what follows, each at its own peer's weights. Infinite if it
  /// fails.
  double price = 0;
  /// For each group of its exits: the ways on, the cheapest first.
  std::vector<std::vector<Route>> next;
};

/// The what-if analyses that a peer has made lately. Any thread may use it.
class RouteCache {
public:
  std::optional<std::vector<Route>> find(const store::Hash& question);
  void add(const store::Hash& question, std::vector<Route> routes);

private:
  struct Analysis {
    std::chrono::steady_clock::time_point expiry;
    std::vector<Route> routes;
  };

  std::mutex mutex_;
  std::unordered_map<store::Hash, Analysis> analyses_;
};

/// Where documents lie, as one query sees it. The defaults are those of a folder.
class Sites {
public:
  virtual ~Sites() = default;

  /// The names of the peers that can read a document; none if it is best read here.
  virtual std::vector<std::string> hosts_of(const store::Binding& /*document*/) { return {}; }
  /// Throws Unreachable.
  virtual Report send(const std::string& host, const Visit& visit);
  /// Raises FODC0002 if there is no such peer.
  virtual bool lies_at(const store::Binding& /*document*/, const std::string& /*peer*/) {
    return false;
  }
  /// `pando://PEER/name` if it is placed at one peer; else its name.
  virtual std::string uri_of(const store::Binding& document) { return document.name; }
  /// The fields that place a document at a peer. Raises FODC0002 if there is none.
  virtual store::Fields placement_at(const std::string& /*peer*/) { return {}; }

  virtual store::Weights weights() const { return {}; }
  /// May be null.
  virtual RouteCache* routes() { return nullptr; }
};

}  // namespace pando::active
