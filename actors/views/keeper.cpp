#include "actors/views/keeper.hpp"

#include "actors/views/stages.hpp"
#include "index/views/editor.hpp"

namespace pando::actors {
namespace {

constexpr Duration tick = 250ms;
constexpr Duration retry_pause = 3s;

}  // namespace

void Keeper::start(std::size_t senders, Duration period) {
  free_turns_ = senders;
  period_ = period;
  wake();
}

Task<std::vector<views::View>> Keeper::own_views() {
  return self_.offload(resources_.blocks, [this] {
    std::vector<views::View> all;
    for (views::Definition& definition :
         views::definitions(resources_.store.snapshot().records())) {
      all.push_back(std::move(definition.view));
    }
    return all;
  });
}

Task<> Keeper::require_none() {
  const std::vector<views::View> all = co_await own_views();
  if (!all.empty()) {
    throw std::runtime_error(fmt::format(
        "it keeps the view {}: drop that, and create it at another peer", all.front().name));
  }
}

Task<> Keeper::announce(views::View view) {
  const Epoch epoch = membership_.roster()->epoch;
  const bool is_known = co_await directory_.announce(view);
  if (!is_running_) {
    announced_ = epoch;
    catch_up_due_ = self_.now() + period_;
  }
  announced_ = is_known ? announced_ : Epoch::never;
  wake();
}

void Keeper::note_lag() {
  catch_up_due_ = {};
}

Task<> Keeper::on(Deliver request) {
  if (period_ == Duration()) {
    throw Busy("the keeper is starting");
  }
  if (free_turns_ > 0) {
    --free_turns_;
  } else if (waiting_.size() < most_waiting) {
    Task<> turn = waiting_.emplace_back().task();
    co_await turn;
  } else {
    throw Busy("too many senders are waiting to deliver tuples");
  }
  Task<> taking = take(request.extracts);
  try {
    co_await taking;
  } catch (const std::exception&) {
    request.has_gaps = true;
  }
  if (request.has_gaps) {
    note_lag();
  }
  if (waiting_.empty()) {
    ++free_turns_;
  } else {
    self_.inbox().post([next = waiting_.front()](Self&) { next.fulfil(); });
    waiting_.pop_front();
  }
}

Task<> Keeper::take(Outlet extracts) {
  Inlet inlet(self_.inbox(), std::move(extracts), {"the sender"});
  std::string bytes;
  for (bool last = false; !last;) {
    const Delivery delivery = co_await inlet.next(self_);
    if (delivery.failure) {
      std::rethrow_exception(delivery.failure->exception());
    }
    for (const Frame& frame : delivery.frames) {
      bytes += frame.bytes;
    }
    last = delivery.last;
  }
  co_await self_.offload(resources_.intake, [&] {
    auto taken = store::codec::decode<views::Extracts>(std::exchange(bytes, {}));
    if (!taken.empty()) {
      absorb(resources_.store, std::move(taken));
    }
  });
}

Task<Weights> Keeper::on(Weigh request) {
  co_return co_await self_.offload(resources_.blocks, [&] {
    const store::Snapshot snapshot = resources_.store.snapshot();
    Weights weights;
    for (const views::ViewId view : request.views) {
      const auto state = views::ViewRecords(snapshot.records(), view).state();
      weights.sizes.push_back(state ? std::optional(state->size) : std::nullopt);
    }
    return weights;
  });
}

void Keeper::wake() {
  has_new_view_ = true;
  if (!std::exchange(is_running_, true)) {
    const TraceScope own_upkeep({});
    run();
  }
}

Task<> Keeper::run() {
  for (bool has_views = false; has_views || has_new_view_; co_await self_.sleep(tick)) {
    const bool must_announce =
        announced_ != membership_.roster()->epoch && self_.now() >= announcement_due_;
    if (!std::exchange(has_new_view_, false) && !must_announce && self_.now() < catch_up_due_) {
      continue;
    }
    try {
      const std::vector<views::View> all = co_await own_views();
      has_views = !all.empty();
      if (must_announce) {
        co_await announce_all(all);
      }
      if (has_views && self_.now() >= catch_up_due_) {
        co_await catch_up();
      }
    } catch (const Stopped&) {
      throw;
    } catch (const std::exception&) {
      has_new_view_ = true;
    }
  }
  is_running_ = false;
}

Task<> Keeper::announce_all(const std::vector<views::View>& all) {
  announced_ = membership_.roster()->epoch;
  for (views::View view : all) {
    view.keeper = membership_.me().id;  // it may have been made before the folder was a peer's
    const bool is_known = co_await directory_.announce(view);
    announced_ = is_known ? announced_ : Epoch::never;
  }
  announcement_due_ = self_.now() + (announced_ == Epoch::never ? retry_pause : Duration());
}

Task<> Keeper::catch_up() {
  catch_up_due_ = self_.now() + period_;
  const Producers::Work work = [site = site_()](const std::shared_ptr<Pipe>& pipe) {
    look_after_views(site, pipe);
  };
  const std::shared_ptr<Pipe> pipe = resources_.followers.start(work);
  const Delivery end = co_await pipe->next(self_, pull_credit);
  if (end.failure) {
    catch_up_due_ = self_.now() + retry_pause;
  }
}

}  // namespace pando::actors
