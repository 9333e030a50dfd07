#pragma once

#include <map>
#include <memory>
#include <vector>

#include "actors/messaging/self.hpp"
#include "actors/storage/protocol.hpp"

namespace pando::actors {

/// The blocks, with all below them, that one query or put relies on. Only the peer's actor uses it.
struct Hold {
  std::vector<store::Hash> hashes;
  bool tracked = false;
};

/// What the work that comes through one peer relies on, so that a collection of garbage spares it.
class Holds {
public:
  explicit Holds(Self& self) : self_(self) {}

  /// The hold of a client. It lasts until it is released, or the client is gone.
  std::shared_ptr<Hold> of(const Ticket& ticket);
  void release(const Ticket& ticket) { tickets_.erase({ticket.owner, ticket.number}); }

  /// For a read whose result will go into a hold: `all` waits until what this gives is dropped.
  std::shared_ptr<Done> begin_read(const std::shared_ptr<Hold>& hold);
  /// Whether no query or put holds anything.
  bool are_idle() const;
  /// What is held once the reads that have begun are over.
  Task<std::vector<store::Hash>> all();

private:
  void track(const std::shared_ptr<Hold>& hold);

  Self& self_;
  std::map<std::pair<ActorRef, std::uint64_t>, std::shared_ptr<Hold>> tickets_;
  std::vector<std::weak_ptr<Hold>> holds_;
  /// Shared by the reads since `all` was last called.
  std::shared_ptr<Done> reads_ = std::make_shared<Done>();
  std::vector<std::weak_ptr<Done>> earlier_reads_;
};

}  // namespace pando::actors
