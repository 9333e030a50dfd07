#include "actors/repair/repairer.hpp"

namespace pando::actors {

void Repairer::wake() {
  if (has_work() && !std::exchange(running_, true)) {
    const TraceScope own_upkeep({});
    run();
  }
}

bool Repairer::has_work() const {
  return std::min(membership_.settled(), membership_.placed()) < membership_.roster()->epoch;
}

Task<> Repairer::run() {
  while (has_work()) {
    try {
      co_await work();
      obstacle_.clear();
      continue;
    } catch (const Stopped&) {
      throw;
    } catch (const std::exception& failure) {
      obstacle_ = failure.what();
    }
    co_await self_.sleep(retry_period);
  }
  running_ = false;
}

Task<> Repairer::work() {
  co_await hand_over_.advance();
  const Epoch epoch = membership_.settled();
  co_await mender_.place_scattered();
  co_await membership_.note_placed(epoch);
}

Task<> Repairer::await_settled(Epoch epoch) {
  while (membership_.settled() < epoch) {
    co_await self_.sleep(10ms);
  }
}

void Repairer::suspect_gaps() {
  has_new_gaps_ = true;
  if (!std::exchange(has_gaps_, true)) {
    const TraceScope own_upkeep({});
    close_gaps();
  }
}

Task<> Repairer::close_gaps() {
  for (Duration pause = retry_period; has_new_gaps_;) {
    co_await self_.sleep(pause);
    has_new_gaps_ = false;
    const Instant start = self_.now();
    co_await catch_up();
    pause = retry_period + 2 * std::chrono::duration_cast<Duration>(self_.now() - start);
  }
  has_gaps_ = false;
}

Task<> Repairer::catch_up() {
  bool complete = false;
  try {
    complete = co_await hand_over_.catch_up();
  } catch (const Stopped&) {
    throw;
  } catch (const std::exception&) {
    // It is safe to serve while behind: every read asks a majority, and mends what it needs.
  }
  if (!complete) {
    suspect_gaps();
  }
}

Task<> Repairer::on(CatchUp) {
  membership_.roster();
  suspect_gaps();
  co_return;
}

Task<> Repairer::on(Anticipate request) {
  return hand_over_.anticipate(membership_.roster()->without(request.leaver));
}

}  // namespace pando::actors
