#pragma once

#include "actors/query/site.hpp"
#include "actors/resources.hpp"
#include "actors/views/directory.hpp"

namespace pando::actors {

/// Looks after the views that were made at this peer: takes in their tuples, keeps them announced,
/// and has them catch up. While there are none, it does nothing.
class Keeper {
public:
  /// How many senders may wait for their turn.
  static constexpr std::size_t most_waiting = 4096;

  Keeper(Self& self, Membership& membership, Directory& directory, Resources& resources,
         std::function<Site()> site)
      : self_(self),
        membership_(membership),
        directory_(directory),
        resources_(resources),
        site_(std::move(site)) {}

  /// It takes tuples from so many senders at once, and catches up in any case once a `period`.
  void start(std::size_t senders, Duration period);
  /// For a new view.
  Task<> announce(views::View view);
  void note_lag();
  /// Throws if it keeps any.
  Task<> require_none();

  Task<> on(Deliver request);
  Task<Weights> on(Weigh request);

private:
  Task<std::vector<views::View>> own_views();
  Task<> take(Outlet extracts);
  void wake();
  Task<> run();
  Task<> announce_all(const std::vector<views::View>& all);
  Task<> catch_up();

  Self& self_;
  Membership& membership_;
  Directory& directory_;
  Resources& resources_;
  std::function<Site()> site_;
  std::size_t free_turns_ = 0;
  std::deque<Promise<>> waiting_;
  Duration period_{};
  /// The epoch whose holders all know its views, and when to try again if they do not.
  Epoch announced_ = Epoch::never;
  Instant announcement_due_;
  Instant catch_up_due_;
  bool is_running_ = false;
  bool has_new_view_ = false;
};

}  // namespace pando::actors
