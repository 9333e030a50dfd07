#pragma once

#include "actors/storage/holds.hpp"
#include "actors/storage/proposer.hpp"
#include "actors/views/protocol.hpp"

namespace pando::actors {

/// The network's documents as any one peer writes them: the `publisher_actor` interface.
class Publisher {
public:
  Publisher(Self& self, Links& links, Membership& membership, Canvasser& canvasser,
            Proposer& proposer, Holds& holds)
      : self_(self),
        links_(links),
        membership_(membership),
        canvasser_(canvasser),
        proposer_(proposer),
        holds_(holds) {}

  /// Tells `committed` of the new versions of each commit, by a peer that has their blocks.
  void on_commit(std::function<void(std::map<PeerId, Published>)> committed) {
    committed_ = std::move(committed);
  }

  Task<Demand> on(Offer request);
  Task<Committed> on(Commit request);

private:
  std::map<PeerId, Published> by_holder(std::span<const Change> changes,
                                        std::span<const store::WriteResult> results) const;
  /// What is to be placed `here`, and names no peer, is placed at this one.
  void pin(store::Fields& fields) const;
  PeerId pick_source(const Holders& holders) const;
  Task<Demand> ask_sources(const Offer& offer);
  /// Has a majority of the holders of each block fetch it, and gives the epoch of those holders.
  Task<Epoch> spread(const std::vector<Change>& changes, const std::string& subject,
                     std::shared_ptr<Traffic> traffic);
  Task<Vote> stock_at(Contact holder, Stock request, std::shared_ptr<Traffic> traffic);

  Self& self_;
  Links& links_;
  Membership& membership_;
  Canvasser& canvasser_;
  Proposer& proposer_;
  Holds& holds_;
  std::function<void(std::map<PeerId, Published>)> committed_ = [](const auto&) {};
};

}  // namespace pando::actors
