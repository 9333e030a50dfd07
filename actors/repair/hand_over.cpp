#include "actors/repair/hand_over.hpp"

#include <algorithm>

#include "actors/repair/health.hpp"

namespace pando::actors {

Task<> HandOver::advance() {
  const PeerId me = membership_.me().id;
  for (auto roster = membership_.roster(); membership_.settled() < roster->epoch;
       roster = membership_.roster()) {
    Source source{{}, {}, std::max(membership_.settled(), roster->earliest)};
    while (source.ranges.empty() && source.fence < roster->epoch) {
      source.epoch = std::exchange(source.fence, next(source.fence));
      source.ranges = roster->gains(me, source.fence);
    }
    if (!source.ranges.empty()) {
      if (!co_await is_superfluous(roster)) {
        co_await copy(source);
      }
    }
    co_await membership_.note_settled(source.fence);
  }
}

Task<bool> HandOver::is_superfluous(std::shared_ptr<const Roster> roster) {
  if (roster->find(membership_.me().id)) {
    co_return false;
  }
  const std::map<PeerId, Greeting> greetings = co_await membership_.greet_all(roster);
  co_return all_settled(*roster, progress_of(greetings), roster->epoch);
}

Task<> HandOver::anticipate(RosterRecord proposal) {
  const Roster roster(std::move(proposal));
  const Epoch now = previous(roster.epoch);
  const Source source{roster.gains(membership_.me().id, roster.epoch), now, now};
  co_await copy(source);
}

Task<bool> HandOver::catch_up() {
  const auto roster = membership_.roster();
  const Epoch now = roster->epoch;
  const Source source{roster->ring().ranges_of(membership_.me().id, now, roster->replicas), now,
                      now, false};
  co_return co_await copy(source);
}

Task<bool> HandOver::copy(Source source) {
  Transfer transfer{source.fence, source.ranges};
  Recall recall{source.fence};
  const Canvasser::Ask ask_for_names = [&](const Contact& holder) {
    return links_.ask<holder_actor>(holder, transfer, disk_timeout);
  };
  const Canvasser::Ask ask_for_past = [&](const Contact& holder) {
    return recall_at(links_, holder, recall, nullptr);
  };

  bool quorate = true;
  for (bool more = !source.ranges.empty(); more;) {
    const Poll page = co_await poll(source, ask_for_names);
    std::vector<Verdict> verdicts;
    recall.names.clear();
    for (const std::string& name : page.tally.names()) {
      Verdict verdict = page.tally.verdict(name);
      if (verdict.value.version.number > store::VersionNumber{1}) {
        recall.names.push_back(name);
      }
      if (verdict.value.version.number != store::VersionNumber{}) {
        verdicts.push_back(std::move(verdict));
      }
    }
    co_await holder_.learn(std::move(verdicts));
    quorate = quorate && page.quorate;
    if (!recall.names.empty()) {
      const Poll past = co_await poll(source, ask_for_past);
      co_await holder_.learn(recalled(past.tally));
      quorate = quorate && past.quorate;
    }
    const std::optional<std::string> horizon = page.tally.horizon();
    more = horizon.has_value();
    transfer.after = horizon.value_or("");
  }
  co_return quorate;
}

Task<Poll> HandOver::poll(const Source& source, const Canvasser::Ask& ask) {
  const Canvasser::Attempt attempt = [&](const std::shared_ptr<const Roster>& roster) {
    Quorum quorum{roster, source.epoch, Quorum::Size::witnesses};
    for (const Arc& range : source.ranges) {
      quorum.keys.push_back(range.to);
    }
    return canvasser_.poll(std::move(quorum), ask);
  };
  if (!source.needs_quorum) {
    co_return co_await attempt(membership_.roster());
  }
  Poll answers = co_await canvasser_.insist(attempt);
  answers.require_quorum("part of the data that this peer must take over");
  co_return answers;
}

}  // namespace pando::actors
