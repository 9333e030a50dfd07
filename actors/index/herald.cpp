#include "actors/index/herald.hpp"

#include <algorithm>

#include "actors/messaging/batches.hpp"
#include "index/structure/census.hpp"
#include "index/structure/digest.hpp"

namespace pando::actors {
namespace {

/// It is in the store from before an oath until some time after the last has run out.
constexpr std::string_view sworn_key = "sworn";
/// All members together give about this many samples, and each at least a few.
constexpr std::size_t samples = 2048;
constexpr std::size_t least_samples = 32;
constexpr std::size_t paths_a_post = 1024;

std::vector<paths::Entry> entries_of(const std::vector<std::string>& paths) {
  std::vector<paths::Entry> entries;
  for (const std::string& path : paths) {
    for (const paths::TrieKey key : paths::suffix_keys(path)) {
      entries.push_back({key, path});
    }
  }
  return entries;
}

}  // namespace

bool Herald::Ledger::enter(std::string_view path) {
  auto known = paths.find(path);
  if (known == paths.end()) {
    known = paths.try_emplace(to_add.emplace_back(path)).first;
    std::erase(to_remove, path);
  }
  known->second.absent_since.reset();
  return known->second.is_posted;
}

bool Herald::Ledger::enter(const Arrival& arrival) {
  bool all_posted = true;
  const structure::Digest* last = nullptr;
  for (const structure::DigestRef& digest : arrival.digests) {
    if (digest && (last == nullptr || last->paths != digest->paths)) {
      digest->for_each_path([&](std::string_view path) { all_posted = enter(path) && all_posted; });
      last = digest.get();
    }
  }
  return all_posted;
}

// A document may go from one matching path to another while a search passes over both. So a path
// stays for longer than any search that is trusted.
void Herald::Ledger::compare(const std::set<std::string>& present, Instant now) {
  for (auto at = paths.begin(); at != paths.end();) {
    Path& path = at->second;
    if (!present.contains(at->first) && !path.absent_since) {
      path.absent_since = now;
    }
    if (path.is_posted && !present.contains(at->first) && now - *path.absent_since >= oath_length) {
      to_remove.push_back(at->first);
      at = paths.erase(at);
    } else {
      ++at;
    }
  }
  for (const std::string& path : present) {
    enter(path);
  }
}

Task<> Herald::start() {
  if (co_await self_.offload(disk_,
                             [&] { return store_.snapshot().state(sworn_key).has_value(); })) {
    sworn_until_ = whole_until_ = self_.now() + oath_length;
    is_noted_on_disk_ = true;
    forget_oath_in_time();
  }
}

Task<> Herald::wait_until(Instant time) {
  if (time > self_.now()) {
    co_await self_.sleep(std::chrono::ceil<Duration>(time - self_.now()));
  }
}

Task<> Herald::admit(std::shared_ptr<const Arrival> arrival) {
  std::erase_if(arrivals_, [](const auto& earlier) { return earlier.expired(); });
  arrivals_.push_back(arrival);
  unindexed_arrivals_ += arrival->has_unindexed ? 1 : 0;
  // Any later oath takes this arrival into account.
  const Instant bound_until = whole_until_;
  if (bound_until <= self_.now() && swearing_.use_count() == 1) {
    co_return;
  }
  const std::shared_ptr<Ledger> ledger = ledger_;
  if (ledger && !ledger->enter(*arrival)) {
    co_await post(ledger);
  }
  if (arrival->has_unindexed || !ledger || !ledger->enter(*arrival)) {
    co_await wait_until(bound_until);
  }
}

Task<> Herald::outlive_old_oath() {
  return wait_until(sworn_in_ == membership_.roster()->epoch ? Instant() : sworn_until_);
}

Task<> Herald::post(std::shared_ptr<Ledger> ledger) {
  if (ledger->is_posting) {
    co_return co_await ledger->waiting.emplace_back().task();
  }
  ledger->is_posting = true;
  try {
    while (!ledger->is_closed && !(ledger->to_add.empty() && ledger->to_remove.empty())) {
      co_await post_batch(*ledger);
    }
  } catch (const std::exception&) {
    ledger->is_closed = true;
  }
  ledger->is_posting = false;
  for (const Promise<>& waiter : std::exchange(ledger->waiting, {})) {
    waiter.fulfil();
  }
}

Task<> Herald::post_batch(Ledger& ledger) {
  const std::vector<std::string> added = take_batch(ledger.to_add, paths_a_post);
  const Post request{ledger.generation, membership_.me().id, entries_of(added),
                     entries_of(take_batch(ledger.to_remove, paths_a_post)), ledger.is_filled};
  co_await grid_.on(request);
  for (const std::string& path : added) {
    ledger.paths.at(path).is_posted = true;
  }
}

Task<structure::PathCensus> Herald::take_census() {
  return self_.offload(readers_, [this] {
    return structure::take_path_census(store_.snapshot().records(), most_paths);
  });
}

Task<Sampled> Herald::on(TakeSample) {
  const structure::PathCensus census = co_await take_census();
  std::vector<paths::TrieKey> keys;
  for (const std::string& path : census.paths) {
    std::ranges::copy(paths::suffix_keys(path), std::back_inserter(keys));
  }
  Sampled sampled;
  const std::size_t share = samples / membership_.roster()->members.size();
  const std::size_t count = std::min(keys.size(), std::max(share, least_samples));
  for (std::size_t i = 0; i < count; ++i) {
    sampled.samples.push_back({keys[count == keys.size() ? i : self_.random() % keys.size()],
                               static_cast<double>(keys.size()) / static_cast<double>(count)});
  }
  co_return sampled;
}

Task<> Herald::on(Install request) {
  if (ledger_) {
    ledger_->is_closed = true;
  }
  // A rival may have had it swear again meanwhile.
  while (whole_until_ > self_.now()) {
    co_await wait_until(whole_until_);
  }
  grid_.install(request);
  ledger_ = std::make_shared<Ledger>(Ledger{request.generation, request.epoch});
}

bool Herald::enter_arrivals(Ledger& ledger) {
  bool all_indexed = true;
  for (const std::weak_ptr<const Arrival>& weak : arrivals_) {
    if (const std::shared_ptr<const Arrival> arrival = weak.lock()) {
      ledger.enter(*arrival);
      all_indexed = all_indexed && !arrival->has_unindexed;
    }
  }
  return all_indexed;
}

// Content is in the census, or was arriving when that began, or enters itself as it arrives.
Task<Oath> Herald::on(Swear request) {
  const std::shared_ptr<Ledger> ledger = ledger_;
  const auto require_standing = [&] {
    if (!ledger || ledger != ledger_ || ledger->generation != request.generation ||
        ledger->is_closed || ledger->epoch != membership_.roster()->epoch) {
      throw Busy("its part of the path index must be built anew");
    }
  };
  require_standing();
  const std::shared_ptr<Done> under_way = swearing_;
  const std::uint64_t unindexed_before = unindexed_arrivals_;
  const bool arrivals_indexed = enter_arrivals(*ledger);
  // Whether it has gained its ranges is read first, so that the census has what it gained.
  const Epoch settled = membership_.settled();
  if (!std::exchange(is_noted_on_disk_, true)) {
    forget_oath_in_time();
  }
  co_await note_on_disk(true);

  const structure::PathCensus census = co_await take_census();
  ledger->compare(census.paths, self_.now());
  enter_arrivals(*ledger);
  do {
    co_await post(ledger);
    require_standing();
  } while (ledger->is_posting || !ledger->to_add.empty());

  ledger->is_filled = true;
  const bool is_whole =
      arrivals_indexed && !census.partial && unindexed_arrivals_ == unindexed_before;
  sworn_in_ = ledger->epoch;
  sworn_until_ = self_.now() + oath_length;
  whole_until_ = is_whole ? sworn_until_ : whole_until_;
  co_return Oath{is_whole, settled, grid_.load()};
}

Task<> Herald::note_on_disk(bool is_sworn) {
  co_await self_.offload(disk_, [&] {
    if (store_.snapshot().state(sworn_key).has_value() != is_sworn) {
      store_.transact([is_sworn](store::Transaction& transaction) {
        transaction.set_state(sworn_key, is_sworn ? std::optional("") : std::nullopt);
      });
    }
  });
}

Task<> Herald::forget_oath_in_time() {
  do {
    co_await self_.sleep(2 * oath_length);
  } while (sworn_until_ > self_.now() || swearing_.use_count() > 1);
  is_noted_on_disk_ = false;
  co_await note_on_disk(false);
}

}  // namespace pando::actors
