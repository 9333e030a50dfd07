#pragma once

#include "actors/repair/hand_over.hpp"
#include "actors/repair/protocol.hpp"
#include "actors/upkeep/mender.hpp"

namespace pando::actors {

/// Does a peer's repairs in the background, one at a time, and tries again until each succeeds.
class Repairer {
public:
  static constexpr Duration retry_period = 1s;

  Repairer(Self& self, Membership& membership, HandOver& hand_over, Mender& mender)
      : self_(self), membership_(membership), hand_over_(hand_over), mender_(mender) {}

  /// Looks for work: there is a new epoch.
  void wake();
  /// Has it catch up, after a pause that keeps this to a small part of the peer's time.
  void suspect_gaps();
  /// Catches up once, now, and goes on in the background if that was not enough.
  Task<> catch_up();
  /// Ends once it has been handed the ranges of this epoch.
  Task<> await_settled(Epoch epoch);

  /// Why the last attempt failed; empty if it did not.
  const std::string& obstacle() const { return obstacle_; }
  bool is_at_work() const { return running_ || has_gaps_; }

  Task<> on(CatchUp);
  Task<> on(Anticipate request);

private:
  bool has_work() const;
  Task<> run();
  Task<> work();
  Task<> close_gaps();

  Self& self_;
  Membership& membership_;
  HandOver& hand_over_;
  Mender& mender_;
  bool running_ = false;
  /// Whether `close_gaps` runs, and whether it must make another pass.
  bool has_gaps_ = false;
  bool has_new_gaps_ = false;
  std::string obstacle_;
};

}  // namespace pando::actors
