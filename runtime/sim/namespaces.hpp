#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>

#include "index/store/file.hpp"

namespace pando::sim {

/// A private network with a namespace for each peer, all on one bridge. None has a name or a way
/// out, so they go with this process. It needs the privilege to make them, `ip` and `nft`.
///
/// It moves the thread that makes it, and those that this starts later, to the bridge's namespace.
/// Only one thread may use it.
class Namespaces {
public:
  /// Each packet between peers is dropped with the chance `loss`.
  explicit Namespaces(double loss);

  static std::string host_of(std::size_t peer);
  /// Calls `work` in a peer's namespace, which is made on first use.
  void within(std::size_t peer, const std::function<void()>& work);
  /// Drops the packets between these peers and the others.
  void partition(std::set<std::size_t> side);

private:
  void add(std::size_t peer);
  void filter(std::size_t peer);

  double loss_;
  store::File hub_;
  std::map<std::size_t, store::File> peers_;
  std::set<std::size_t> side_;
};

}  // namespace pando::sim
