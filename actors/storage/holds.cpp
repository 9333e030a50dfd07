#include "actors/storage/holds.hpp"

#include <algorithm>

namespace pando::actors {

std::shared_ptr<Hold> Holds::of(const Ticket& ticket) {
  if (!ticket.owner) {
    return nullptr;
  }
  std::shared_ptr<Hold>& hold = tickets_[{ticket.owner, ticket.number}];
  if (!hold) {
    hold = std::make_shared<Hold>();
    track(hold);
    self_.watch(ticket.owner, [this, owner = ticket.owner] {
      std::erase_if(tickets_, [&](const auto& entry) { return entry.first.first == owner; });
    });
  }
  return hold;
}

void Holds::track(const std::shared_ptr<Hold>& hold) {
  if (hold && !std::exchange(hold->tracked, true)) {
    std::erase_if(holds_, [](const auto& old) { return old.expired(); });
    holds_.push_back(hold);
  }
}

std::shared_ptr<Done> Holds::begin_read(const std::shared_ptr<Hold>& hold) {
  track(hold);
  return reads_;
}

bool Holds::are_idle() const {
  return std::ranges::all_of(holds_, &std::weak_ptr<Hold>::expired);
}

Task<std::vector<store::Hash>> Holds::all() {
  std::erase_if(earlier_reads_, [](const auto& reads) { return reads.expired(); });
  earlier_reads_.push_back(std::exchange(reads_, std::make_shared<Done>()));
  const std::vector<std::weak_ptr<Done>> awaited = earlier_reads_;
  while (!std::ranges::all_of(awaited, &std::weak_ptr<Done>::expired)) {
    co_await self_.sleep(2ms);
  }
  std::vector<store::Hash> hashes;
  for (const std::weak_ptr<Hold>& tracked : holds_) {
    if (const std::shared_ptr<Hold> hold = tracked.lock()) {
      hashes.insert(hashes.end(), hold->hashes.begin(), hold->hashes.end());
    }
  }
  co_return hashes;
}

}  // namespace pando::actors
