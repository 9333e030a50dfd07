#pragma once

#include <map>
#include <set>
#include <unordered_map>

#include "actors/messaging/self.hpp"

namespace pando::actors {

/// What becomes of messages on their way.
struct Weather {
  /// One way.
  Duration least_delay = 1ms;
  Duration most_delay = 1ms;
  /// The chance that one is lost, and with it its connection.
  double loss = 0;
};

/// What one operation made all processes send.
struct Usage {
  std::uint64_t messages = 0;
  std::uint64_t bytes = 0;
  std::uint32_t hops = 0;
};

/// Connections between simulated processes, which behave as TCP with heartbeats does: messages keep
/// their order, wait while the way is cut, and are lost with the connection if that lasts.
class VirtualNetwork {
public:
  /// A process, through all its restarts.
  using Site = std::uint32_t;

  /// `clock` is an actor of no site.
  VirtualNetwork(Self& clock, Weather weather) : clock_(clock), weather_(weather) {}

  std::shared_ptr<Medium> medium_of(Site site);

  /// Cuts two sets of sites off from each other, in place of the last two.
  void partition(std::set<Site> some, std::set<Site> others);
  void isolate(Site site, bool isolated);
  bool is_cut(Site one, Site other) const;

  Duration delay();
  Usage usage(std::uint64_t trace) const;
  std::uint64_t bytes_sent(Site site) const { return sent_.contains(site) ? sent_.at(site) : 0; }

private:
  class Host;
  using Ends = std::pair<Site, Site>;

  struct Connection {
    /// Counts its losses.
    std::uint64_t generation = 0;
    Instant last_arrival;
    std::vector<std::function<void()>> backlog;
    /// When the way was cut, if it is.
    std::optional<Instant> stalled;
  };

  void carry(Site from, Site to, Trace trace, std::size_t bytes, std::function<void()> arrive);
  void review_connections();
  void stall(Ends ends);
  void lose(Ends ends);

  Self& clock_;
  Weather weather_;
  std::set<Site> some_;
  std::set<Site> others_;
  std::set<Site> isolated_;
  std::map<Ends, Connection> connections_;
  /// By the id of the actor. Those that have ended stay in the first.
  std::unordered_map<std::uint64_t, Site> sites_;
  std::map<Site, std::map<std::uint64_t, Inbox>> actors_;
  std::unordered_map<std::uint64_t, Usage> usage_;
  std::unordered_map<Site, std::uint64_t> sent_;
};

}  // namespace pando::actors
