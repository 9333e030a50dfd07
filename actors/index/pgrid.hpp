#pragma once

#include "actors/index/protocol.hpp"
#include "actors/overlay/membership.hpp"
#include "actors/status.hpp"
#include "index/paths/result_cache.hpp"

namespace pando::actors {

/// One node of a P-Grid, with its share of the path index: the `trie_actor` interface.
class PGrid final : public Overlay {
public:
  PGrid(Self& self, Links& links, Membership& membership)
      : self_(self), links_(links), membership_(membership) {}

  void set_policy(paths::CachePolicy policy) { policy_ = policy; }
  void install(const Install& request);
  std::uint64_t load() const { return node_ ? node_->shelf.load() : 0; }
  const PathTraffic& traffic() const { return traffic_; }

  /// The last bits of the key pick one of the partition's replicas.
  Task<Route> lookup(Key key) override { return route(key, nullptr); }
  /// Its references change only with the generation.
  void meet(const Contact& /*peer*/) override {}

  /// Throws Unreachable if the generation is broken.
  Task<paths::HolderCounts> search(Generation generation, paths::PathPattern pattern,
                                   std::shared_ptr<Traffic> traffic);

  Task<Referral> on(NextHop request);
  Task<Done> on(Post request);
  Task<Matches> on(Search request);
  Task<Matches> on(Shower request);
  Task<Notified> on(Notify request);

private:
  struct Node {
    Generation generation;
    paths::Position position;
    paths::Shelf shelf;
    paths::ResultCache cache;
  };

  /// Throws Busy for any but the present one.
  std::shared_ptr<Node> node_of(Generation generation) const;
  Task<Route> route(Key key, std::shared_ptr<Traffic> traffic);
  /// One that is not suspect, if there is one.
  PeerId pick(const paths::Partition& partition, std::uint64_t salt) const;
  /// Each peer keeps to one replica, which spreads the load over few connections.
  PeerId pick(const paths::Partition& partition) const;
  template <class Request>
  Task<ReplyTo<trie_actor, Request>> ask(PeerId peer, Request request,
                                         std::shared_ptr<Traffic> traffic = {});
  /// The same, with another replica if the first does not answer.
  template <class Request>
  Task<ReplyTo<trie_actor, Request>> ask_any(paths::Partition partition, Request request,
                                             std::shared_ptr<Traffic> traffic = {});
  Task<Done> shelve(std::shared_ptr<Node> node, Post post);

  Self& self_;
  Links& links_;
  Membership& membership_;
  paths::CachePolicy policy_{};
  std::shared_ptr<Node> node_;
  PathTraffic traffic_;
};

}  // namespace pando::actors
