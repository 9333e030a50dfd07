#include "actors/simulation/virtual_network.hpp"

#include <algorithm>

#include "actors/transport.hpp"

namespace pando::actors {

class VirtualNetwork::Host final : public Medium {
public:
  Host(VirtualNetwork& network, Site site) : network_(network), site_(site) {}

  void attach(Self& actor) override {
    network_.sites_[actor.handle()->id()] = site_;
    network_.actors_[site_][actor.handle()->id()] = actor.inbox();
  }
  void detach(Self& actor) override { network_.actors_[site_].erase(actor.handle()->id()); }

  bool is_remote(const ActorRef& other) const override {
    const auto known = network_.sites_.find(other->id());
    return known != network_.sites_.end() && known->second != site_;
  }

  void carry(const ActorRef& other, Way way, Trace trace, std::size_t bytes,
             std::function<void()> arrive) override {
    const Site there = network_.sites_.at(other->id());
    network_.carry(way == Way::there ? site_ : there, way == Way::there ? there : site_, trace,
                   bytes, std::move(arrive));
  }

private:
  VirtualNetwork& network_;
  Site site_;
};

std::shared_ptr<Medium> VirtualNetwork::medium_of(Site site) {
  return std::make_shared<Host>(*this, site);
}

void VirtualNetwork::partition(std::set<Site> some, std::set<Site> others) {
  some_ = std::move(some);
  others_ = std::move(others);
  review_connections();
}

void VirtualNetwork::isolate(Site site, bool isolated) {
  isolated ? void(isolated_.insert(site)) : void(isolated_.erase(site));
  review_connections();
}

bool VirtualNetwork::is_cut(Site one, Site other) const {
  return isolated_.contains(one) || isolated_.contains(other) ||
         (some_.contains(one) && others_.contains(other)) ||
         (some_.contains(other) && others_.contains(one));
}

Duration VirtualNetwork::delay() {
  const auto spread =
      static_cast<std::uint64_t>((weather_.most_delay - weather_.least_delay).count());
  return weather_.least_delay + Duration(clock_.random() % (spread + 1));
}

Usage VirtualNetwork::usage(std::uint64_t trace) const {
  const auto found = usage_.find(trace);
  return found == usage_.end() ? Usage() : found->second;
}

void VirtualNetwork::carry(Site from, Site to, Trace trace, std::size_t bytes,
                           std::function<void()> arrive) {
  sent_[from] += bytes;
  Usage& usage = usage_[trace.id];
  usage = {usage.messages + 1, usage.bytes + bytes, std::max(usage.hops, trace.hops)};

  const Ends ends = std::minmax(from, to);
  Connection& connection = connections_[ends];
  if (static_cast<double>(clock_.random()) < weather_.loss * 0x1p64) {
    return lose(ends);
  }
  connection.last_arrival = std::max(connection.last_arrival, clock_.now() + delay());
  const auto land = [this, ends, &connection, generation = connection.generation,
                     arrive = std::move(arrive)](Self&) {
    if (connection.generation != generation) {
      return;
    }
    if (!is_cut(ends.first, ends.second)) {
      return arrive();
    }
    connection.backlog.push_back(arrive);
    stall(ends);
  };
  clock_.inbox().post(land,
                      std::chrono::duration_cast<Duration>(connection.last_arrival - clock_.now()));
}

void VirtualNetwork::review_connections() {
  for (auto& [ends, connection] : connections_) {
    if (is_cut(ends.first, ends.second)) {
      stall(ends);
      continue;
    }
    connection.stalled.reset();
    for (const std::function<void()>& arrive : std::exchange(connection.backlog, {})) {
      arrive();
    }
  }
}

void VirtualNetwork::stall(Ends ends) {
  Connection& connection = connections_[ends];
  if (connection.stalled) {
    return;
  }
  connection.stalled = clock_.now();
  const auto give_up = [this, ends, &connection, since = connection.stalled](Self&) {
    if (connection.stalled == since) {
      lose(ends);
    }
  };
  clock_.inbox().post(give_up, Transport::silence_limit);
}

void VirtualNetwork::lose(Ends ends) {
  Connection& connection = connections_[ends];
  connection = {connection.generation + 1, connection.last_arrival};
  for (const auto& [here, there] : {ends, Ends(ends.second, ends.first)}) {
    const auto is_there = [this, there = there](const ActorRef& other) {
      const auto known = sites_.find(other->id());
      return known != sites_.end() && known->second == there;
    };
    for (const auto& [id, inbox] : actors_[here]) {
      inbox.post([is_there](Self& self) { self.lose(is_there); });
    }
  }
}

}  // namespace pando::actors
