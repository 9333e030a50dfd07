#include "actors/active/scheduler.hpp"

#include "actors/active/peer_calls.hpp"
#include "actors/query/stage_pipe.hpp"
#include "index/active/ledger.hpp"
#include "index/active/refresh.hpp"
#include "index/store/name.hpp"

namespace pando::actors {
namespace {

constexpr Duration tick_period = 100ms;
/// How much later each holder goes than the one before it.
constexpr Duration grace = 2s;
/// An update may have added calls, and a removal tells nobody.
constexpr Duration review_period = 30s;
constexpr std::size_t most_running = 8;

struct Wake {
  std::string ledger;
  active::Millis time;
  /// Read only once it is due.
  std::string home;
};

std::vector<Wake> wakes_in(const store::Store& store) {
  std::vector<Wake> wakes;
  store.snapshot().scan(store::ledger_prefix, [&wakes](const store::Binding& ledger) {
    if (ledger.version.root) {
      const active::Millis time = active::Ledger::wake_in(ledger.version);
      const bool is_due = time <= active::wall_clock();
      wakes.push_back({ledger.name, time, is_due ? active::Ledger::in(ledger.version).home : ""});
    }
    return true;
  });
  std::ranges::sort(wakes, {}, &Wake::time);
  return wakes;
}

}  // namespace

Task<> Scheduler::run() {
  while (true) {
    co_await self_.sleep(tick_period);
    try {
      co_await tick();
    } catch (const Stopped&) {
      throw;
    } catch (const std::exception&) {
      // The other holders will step in.
    }
  }
}

Task<> Scheduler::tick() {
  const std::vector<Wake> wakes =
      co_await self_.offload(resources_.blocks, [this] { return wakes_in(resources_.store); });
  const std::shared_ptr<const Roster> roster = membership_.roster();
  std::erase_if(agendas_, [this](const auto& it) {
    return !it.second.is_running && self_.now() > it.second.last_look + 2 * review_period;
  });
  for (const auto& [ledger, time, home] : wakes) {
    Holders holders = roster->holders(ledger);
    std::stable_partition(holders.begin(), holders.end(),
                          [&first = home](PeerId id) { return hex(id) == first; });
    const auto rank = std::ranges::find(holders, membership_.me().id) - holders.begin();
    if (rank == std::ssize(holders) || running_ == most_running) {
      continue;
    }
    const Agenda& agenda = agendas_.try_emplace(ledger, Agenda{self_.now()}).first->second;
    const bool is_due = time <= active::wall_clock() - rank * grace;
    if (!agenda.is_running && (is_due || self_.now() >= agenda.last_look + review_period)) {
      look_at(ledger);
    }
  }
}

Task<> Scheduler::look_at(std::string ledger) {
  agendas_[ledger].is_running = true;
  ++running_;
  const Producers::Work work = [site = site_(), ledger](const std::shared_ptr<Pipe>& pipe) {
    refresh_on_schedule(calls_at(site, until_closed(pipe)),
                        std::string(active::Ledger::document_of(ledger)));
  };
  try {
    const std::shared_ptr<Pipe> pipe = resources_.followers.start(work);
    const Delivery end = co_await pipe->next(self_, pull_credit);
    if (end.failure) {
      co_await self_.sleep(grace);
    }
  } catch (const Busy&) {
    // It is still due at the next tick.
  }
  --running_;
  agendas_[ledger] = {self_.now()};
}

}  // namespace pando::actors
