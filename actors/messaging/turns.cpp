#include "actors/messaging/turns.hpp"

#include <list>
#include <utility>

#include <boost/interprocess/sync/interprocess_semaphore.hpp>

namespace pando::actors {

/// That of libstdc++ 12 can miss its wake-up (GCC bug 104928).
using Semaphore = boost::interprocess::interprocess_semaphore;

struct Turns::Taker {
  explicit Taker(Semaphore& end_of_turn) : turn_over(end_of_turn) {}

  Semaphore turn{0};
  Semaphore& turn_over;
  std::function<bool()> ready = [] { return true; };
  bool ended = false;
};

struct Turns::State {
  std::list<std::shared_ptr<Taker>> takers;
  Semaphore turn_over{0};
};

Turns::Turns() : state_(std::make_unique<State>()) {}
Turns::~Turns() = default;

std::function<void()> Turns::enlist(std::function<void()> work) {
  const auto taker = state_->takers.emplace_back(std::make_shared<Taker>(state_->turn_over));
  return [taker, work = std::move(work)]() mutable {
    own_ = taker.get();
    taker->turn.wait();
    std::exchange(work, nullptr)();
    taker->ended = true;
    taker->turn_over.post();
  };
}

bool Turns::give() {
  bool given = false;
  for (auto next = state_->takers.begin(); next != state_->takers.end();) {
    Taker& taker = **next;
    if (taker.ready()) {
      given = true;
      taker.turn.post();
      state_->turn_over.wait();
    }
    next = taker.ended ? state_->takers.erase(next) : std::next(next);
  }
  return given;
}

void Turns::wait_until(std::function<bool()> ready) {
  own_->ready = std::move(ready);
  own_->turn_over.post();
  own_->turn.wait();
}

}  // namespace pando::actors
