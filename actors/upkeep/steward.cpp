#include "actors/upkeep/steward.hpp"

#include <algorithm>
#include <unordered_set>

#include "actors/messaging/batches.hpp"

namespace pando::actors {
namespace {

/// The most hashes in one Reach.
constexpr std::size_t reach_limit = 1 << 16;

/// The blocks that are to stay, and which of them the peers have yet to be told of.
struct Frontier {
  void add(const std::vector<Hashes>& answers) {
    for (const Hashes& answer : answers) {
      std::ranges::copy_if(answer.hashes, std::back_inserter(untold),
                           [this](const store::Hash& hash) { return known.insert(hash).second; });
    }
  }

  std::vector<store::Hash> take() { return take_batch(untold, reach_limit); }

  std::unordered_set<store::Hash> known;
  std::vector<store::Hash> untold;
};

/// A peer that does not answer is noted, and does not stop the others.
Task<store::Audit> sum_of(std::vector<Task<Audited>> answers) {
  store::Audit audit;
  for (Task<Audited>& answer : answers) {
    try {
      const Audited part = co_await answer;
      audit += part.audit;
    } catch (const Unreachable& failure) {
      audit.absences.push_back(failure.what());
    }
  }
  co_return audit;
}

void drop_repeats(std::vector<std::string>& lines) {
  std::ranges::sort(lines);
  lines.erase(std::unique(lines.begin(), lines.end()), lines.end());
}

}  // namespace

template <class Request>
std::vector<Task<ReplyTo<custodian_actor, Request>>> Steward::ask_all(const Roster& roster,
                                                                      const Request& request) {
  std::vector<Task<ReplyTo<custodian_actor, Request>>> answers;
  for (const Member& member : roster.members) {
    answers.push_back(links_.ask<custodian_actor>(member, request, while_alive));
  }
  return answers;
}

Task<Swept> Steward::on(Collect request) {
  const auto roster = membership_.roster();
  try {
    const store::Freed freed = co_await collect(*roster, request.keep);
    co_return Swept{freed};
  } catch (const Unreachable& failure) {
    throw Unreachable(fmt::format("gc needs every peer, and {}", failure.what()));
  }
}

Task<store::Freed> Steward::collect(const Roster& roster, std::optional<std::uint64_t> keep) {
  // History is dropped only if it is likely that all can follow.
  const Hello hello;
  for (const Member& member : roster.members) {
    co_await links_.ask<member_actor>(member, hello, brief_timeout);
  }
  const Trim trim{CollectionId{self_.random()}, roster.epoch, keep};
  co_await all_of(ask_all(roster, trim));

  Frontier frontier;
  const ListHeld list_held{trim.collection};
  frontier.add(co_await all_of(ask_all(roster, list_held)));
  const ListPlaced list_placed{trim.collection};
  frontier.add(co_await all_of(ask_all(roster, list_placed)));
  while (!frontier.untold.empty()) {
    const Reach reach{trim.collection, frontier.take()};
    frontier.add(co_await all_of(ask_all(roster, reach)));
  }
  // A newcomer's work would not have been seen.
  if (membership_.roster()->epoch != roster.epoch) {
    throw Busy("one has just joined: run it again");
  }

  const Sweep sweep{trim.collection};
  const std::vector<Swept> answers = co_await all_of(ask_all(roster, sweep));
  store::Freed freed;
  for (const Swept& answer : answers) {
    freed += answer.freed;
  }
  co_return freed;
}

Task<Audited> Steward::on(Verify) {
  const auto roster = membership_.roster();
  const Scrub scrub;
  store::Audit audit = co_await sum_of(ask_all(*roster, scrub));
  const Mend mend;
  audit += co_await sum_of(ask_all(*roster, mend));
  drop_repeats(audit.faults);
  drop_repeats(audit.absences);
  co_return Audited{std::move(audit)};
}

}  // namespace pando::actors
