#pragma once

#include "actors/storage/depot.hpp"
#include "actors/storage/proposer.hpp"

namespace pando::actors {

/// For whom a read is made.
struct Reading {
  std::shared_ptr<Traffic> traffic;
  /// If set, a read that finds no majority calls it, and answers from the holders that there are.
  std::function<void(const std::string& shortfall)> tolerate;
};

/// The network's documents as any one peer reaches them: the `catalog_actor` interface. A read
/// takes one round if a majority agrees, and otherwise first brings a majority up to date.
class Catalog {
public:
  Catalog(Self& self, Links& links, Membership& membership, Canvasser& canvasser,
          Proposer& proposer, Depot& depot)
      : self_(self),
        links_(links),
        membership_(membership),
        canvasser_(canvasser),
        proposer_(proposer),
        depot_(depot) {}

  Task<Page> on(List request, Reading reading = {});
  Task<Document> on(Download request);
  Task<Demand> on(Offer request);
  Task<Committed> on(Commit request);

  /// Its version has no root if there is no such document.
  Task<Located> locate(std::string name, Reading reading);

private:
  using Round = std::function<Task<Poll>(std::shared_ptr<const Roster>)>;

  /// Repeats a round, on the newest roster, until it has a quorum or patience runs out.
  Task<Poll> insist(const Round& round, const std::string& subject, const Reading& reading);
  Task<std::vector<Located>> conclude(const Poll& poll, const std::vector<std::string>& names,
                                      const Reading& reading);
  Task<Demand> ask_sources(const Offer& offer);
  PeerId pick_source(const std::vector<PeerId>& holders) const;
  Task<> spread(const std::vector<Change>& changes, std::shared_ptr<Traffic> traffic);
  Task<Vote> stock_at(Contact holder, Stock request, std::shared_ptr<Traffic> traffic);

  Self& self_;
  Links& links_;
  Membership& membership_;
  Canvasser& canvasser_;
  Proposer& proposer_;
  Depot& depot_;
};

}  // namespace pando::actors
