#include "actors/index/path_finder.hpp"

#include <algorithm>

namespace pando::actors {
namespace {

/// For clocks that run at different rates.
constexpr Duration margin = oath_length / 10;

}  // namespace

Task<Oath> PathFinder::on(Swear request) {
  const Oath oath = co_await herald_.on(request);
  roll_ = request.roll;
  roll_epoch_ = membership_.roster()->epoch;
  sworn_at_ = self_.now();
  co_return oath;
}

Task<> PathFinder::on(Proclaim request) {
  if (request.roll.roll == roll_) {
    lease_ = {request.roll.generation, roll_epoch_, sworn_at_ + oath_length - request.span - margin,
              std::move(request.unlisted)};
    asking_since_.reset();
    wake_waiters();
  }
  co_return;
}

bool PathFinder::has_lease(Epoch epoch, Duration for_at_least) const {
  return lease_.epoch == epoch && self_.now() + for_at_least < lease_.until;
}

void PathFinder::wake_waiters() {
  for (const Promise<>& waiter : std::exchange(waiting_, {})) {
    waiter.fulfil();
  }
}

Task<> PathFinder::ask_for_roll() {
  asking_since_ = self_.now();
  const std::shared_ptr<const Roster> roster = membership_.roster();
  const auto first_up = std::ranges::find_if(
      roster->members, [this](const Member& member) { return !links_.suspect(member.id); });
  if (first_up != roster->members.end()) {
    links_.ask<roll_actor>(*first_up, Convene{}, transfer_timeout);
  }
  try {
    co_await self_.sleep(patience);
  } catch (const Stopped&) {
    // Those who wait must end too.
  }
  wake_waiters();
}

Task<> PathFinder::await_lease() {
  const Epoch epoch = membership_.roster()->epoch;
  if (!has_lease(epoch, oath_length / 3) &&
      (!asking_since_ || self_.now() - *asking_since_ > oath_length)) {
    const TraceScope own_upkeep({});
    ask_for_roll();
  }
  const Promise<> leased;
  if (has_lease(epoch) || !asking_since_ || self_.now() - *asking_since_ >= patience) {
    leased.fulfil();
  } else {
    waiting_.push_back(leased);
  }
  return leased.task();
}

Task<std::optional<std::set<PeerId>>> PathFinder::holders_of(paths::PathPattern pattern,
                                                             Epoch epoch,
                                                             std::shared_ptr<Traffic> traffic) {
  co_await await_lease();
  if (!has_lease(epoch)) {
    co_return std::nullopt;
  }
  const Instant start = self_.now();
  std::set<PeerId> holders(lease_.unlisted.begin(), lease_.unlisted.end());
  try {
    const paths::HolderCounts counts = co_await grid_.search(lease_.generation, pattern, traffic);
    for (const auto& [holder, count] : counts) {
      holders.insert(holder);
    }
  } catch (const Unreachable&) {
    co_return std::nullopt;
  }
  // After so long, a path that it needed may have been withdrawn.
  if (self_.now() - start > oath_length - margin) {
    co_return std::nullopt;
  }
  co_return holders;
}

Task<FoundHolders> PathFinder::on(FindHolders request) {
  const paths::PathPattern pattern(request.pattern);
  const auto holders = co_await holders_of(pattern, membership_.roster()->epoch, nullptr);
  FoundHolders found;
  if (holders) {
    found.holders.emplace(holders->begin(), holders->end());
  }
  co_return found;
}

}  // namespace pando::actors
