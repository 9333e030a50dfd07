#pragma once

#include "actors/overlay/membership.hpp"
#include "actors/query/site.hpp"
#include "actors/resources.hpp"

namespace pando::actors {

/// Starts the calls that are due in the ledgers that this peer holds. The first holder of a ledger
/// goes first, and each of the others a little later, so they take over without an election. It
/// needs no messages of its own: a compare-and-swap decides who runs a call.
class Scheduler {
public:
  Scheduler(Self& self, Membership& membership, Resources& resources, std::function<Site()> site)
      : self_(self), membership_(membership), resources_(resources), site_(std::move(site)) {}

  Task<> run();

private:
  struct Agenda {
    Instant last_look;
    bool is_running = false;
  };

  Task<> tick();
  Task<> look_at(std::string ledger);

  Self& self_;
  Membership& membership_;
  Resources& resources_;
  std::function<Site()> site_;
  std::map<std::string, Agenda> agendas_;
  std::size_t running_ = 0;
};

}  // namespace pando::actors
