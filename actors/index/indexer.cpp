#include "actors/index/indexer.hpp"

#include "index/store/name.hpp"
#include "index/structure/list_editor.hpp"
#include "index/upkeep/indexing.hpp"

namespace pando::actors {
namespace {

constexpr Duration shortest_pause = 250ms;
constexpr Duration longest_pause = 8s;

}  // namespace

Task<std::shared_ptr<const Herald::Arrival>> Indexer::prepare(
    const std::vector<Register>& registers) {
  const auto arrival = std::make_shared<Herald::Arrival>();
  bool has_content = false;
  co_await self_.offload(resources_.blocks, [&] {
    const store::Snapshot snapshot = resources_.store.snapshot();
    for (const Register& value : registers) {
      const bool is_document =
          value.version.root && !store::is_hidden_name(value.name) && names_data(value.name);
      const structure::DigestRef& digest = arrival->digests.emplace_back(
          is_document ? digest_stored(snapshot, {value.name, value.version}, most_blocks_at_once)
                      : nullptr);
      has_content = has_content || is_document;
      arrival->has_unindexed =
          arrival->has_unindexed || (is_document && (!digest || digest->declined));
    }
  });
  if (has_content) {
    co_await herald_.admit(arrival);
  }
  co_return arrival;
}

void Indexer::wake() {
  has_news_ = true;
  if (!std::exchange(is_running_, true)) {
    const TraceScope own_upkeep({});
    run();
  }
}

Task<> Indexer::run() {
  for (Duration pause = shortest_pause; has_news_;) {
    co_await self_.sleep(pause);
    has_news_ = false;
    bool is_done = false;
    try {
      is_done = co_await work();
    } catch (const Stopped&) {
      throw;
    } catch (const std::exception&) {
      // What is left undone only makes queries read more.
    }
    pause = is_done || has_news_ ? shortest_pause : std::min(2 * pause, longest_pause);
    has_news_ = has_news_ || !is_done;
  }
  is_running_ = false;
}

Task<bool> Indexer::work() {
  store::Store& store = resources_.store;
  bool all_confirmed = true;
  for (std::string after;;) {
    const std::vector<std::string> names = co_await self_.offload(
        resources_.blocks, [&] { return unconfirmed_names(store.snapshot(), after, page_size); });
    if (names.empty()) {
      break;
    }
    after = names.back();
    const bool confirmed = co_await confirm(names);
    all_confirmed = all_confirmed && confirmed;
  }
  for (bool more = true; more;) {
    more = co_await self_.offload(resources_.upkeep, [&] { return index_some(store); });
  }
  co_return all_confirmed;
}

// It only listens: to write a value back would get in the way of the write that is choosing it.
Task<bool> Indexer::confirm(std::vector<std::string> names) {
  const std::shared_ptr<const Roster> roster = membership_.roster();
  const Read question{roster->epoch, names};
  const Canvasser::Ask ask = [&](const Contact& holder) {
    return links_.ask<holder_actor>(holder, question, disk_timeout);
  };
  const Poll poll = co_await canvasser_.poll(Quorum::of_names(roster, names), ask);
  std::vector<store::Binding> chosen;
  for (const std::string& name : names) {
    if (const Verdict verdict = poll.tally.verdict(name); poll.quorate && verdict.settled) {
      chosen.push_back({name, verdict.value.version});
    }
  }
  if (!chosen.empty()) {
    co_await self_.offload(resources_.upkeep, [&] {
      resources_.store.transact([&chosen](store::Transaction& transaction) {
        for (const store::Binding& binding : chosen) {
          transaction.lists().confirm(binding);
        }
      });
    });
  }
  co_return chosen.size() == names.size();
}

}  // namespace pando::actors
