#pragma once

#include "actors/storage/holds.hpp"
#include "actors/storage/proposer.hpp"

namespace pando::actors {

/// For whom a read is made.
struct Reading {
  /// Takes the root of each version that is read.
  std::shared_ptr<Hold> hold;
  std::shared_ptr<Traffic> traffic;
  /// If set, a read that finds no majority calls it, and answers from the holders that there are.
  std::function<void(const std::string& shortfall)> tolerate;
};

/// The network's names as any one peer reads them: the `catalog_actor` interface. A read takes one
/// round if a majority agrees, and otherwise first brings a majority up to date.
class Catalog {
public:
  Catalog(Links& links, Membership& membership, Canvasser& canvasser, Proposer& proposer,
          Holds& holds)
      : links_(links),
        membership_(membership),
        canvasser_(canvasser),
        proposer_(proposer),
        holds_(holds) {}

  Task<Page> on(List request) { return list(request, {holds_.of(request.ticket)}); }
  Task<Lineage> on(Lookup request) { return look_up(request, {holds_.of(request.ticket)}); }
  Task<Done> on(Release request);

  Task<Page> list(List request, Reading reading);
  Task<Lineage> look_up(Lookup request, Reading reading);
  /// The current versions of a page of distinct names.
  Task<std::vector<Located>> locate(std::vector<std::string> names, Reading reading);

private:
  /// Nothing if that member is no holder of the name.
  Task<std::optional<Located>> peek(const std::string& member, const std::string& name,
                                    const Reading& reading);
  Task<Poll> insist(const Canvasser::Attempt& attempt, const std::string& subject,
                    const Reading& reading);
  Task<std::vector<Located>> conclude(const Poll& poll, const std::vector<std::string>& names,
                                      const Reading& reading);

  Links& links_;
  Membership& membership_;
  Canvasser& canvasser_;
  Proposer& proposer_;
  Holds& holds_;
};

}  // namespace pando::actors
