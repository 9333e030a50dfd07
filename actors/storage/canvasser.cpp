#include "actors/storage/canvasser.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace pando::actors {

Task<bool> Patience::again(const Poll& poll) {
  const Duration limit = poll.busy || poll.outbid ? for_contention : for_silence;
  // A connection may have been lost by chance, so there is always a second round.
  if (++rounds_ > 1 && self_.now() - start_ > limit) {
    co_return false;
  }
  // Random, so that rival proposers fall out of step.
  const std::uint64_t longest = std::uint64_t{1} << std::min(rounds_, 7U);
  co_await self_.sleep(Duration(self_.random() % longest));
  co_return true;
}

struct Canvasser::Round {
  explicit Round(Quorum asked) : quorum(std::move(asked)), awaited(quorum.voters()) {
    poll.tally = {quorum.roster, quorum.epoch};
  }

  Quorum quorum;
  Poll poll;
  std::set<PeerId> awaited;
  bool in_grace = false;
  Promise<Poll> outcome;
};

Task<Poll> Canvasser::poll(Quorum quorum, const Ask& ask) {
  quorum.size = broken_ ? Quorum::Size::one : quorum.size;
  const auto round = std::make_shared<Round>(std::move(quorum));
  for (const PeerId id : std::set(round->awaited)) {
    const Member voter = membership_.member(id);
    collect(round, voter, ask(voter.contact()));
  }
  review(round);
  return round->outcome.task();
}

Task<Poll> Canvasser::insist(const Attempt& attempt) {
  Patience patience(self_);
  while (true) {
    Poll poll = co_await attempt(membership_.roster());
    if (poll.quorate) {
      co_return poll;
    }
    if (!co_await patience.again(poll)) {
      co_return poll;
    }
  }
}

Task<> Canvasser::collect(std::shared_ptr<Round> round, Member voter, Task<Vote> vote) {
  std::optional<Failure> failure;
  try {
    Vote cast = co_await vote;
    if (cast.outbid) {
      round->poll.outbid = std::max(round->poll.outbid, cast.outbid);
    } else {
      round->poll.tally.votes.emplace(voter.id, std::move(cast));
    }
  } catch (const Stopped&) {
    round->outcome.fail(std::current_exception());
  } catch (const std::exception&) {
    failure = Failure::current();
  }

  if (failure) {
    const bool mismatch = failure->kind == Failure::Kind::roster_mismatch;
    round->poll.busy |= mismatch || failure->kind == Failure::Kind::busy;
    round->poll.absences.push_back(fmt::format("{}: {}", voter.label(), failure->message));
    if (mismatch) {
      membership_.gossip_with(voter.address);
    }
  }
  round->awaited.erase(voter.id);
  review(round);
}

void Canvasser::note_uninformed(Round& round) {
  std::map<PeerId, Vote> as_if_informed;
  for (const auto& [id, vote] : round.poll.tally.votes) {
    as_if_informed.try_emplace(id);
    if (vote.settled < round.quorum.epoch) {
      round.poll.absences.push_back(round.quorum.roster->find_any(id)->label() +
                                    ": it has not been handed all its data yet");
    }
  }
  round.poll.busy = round.poll.busy || round.quorum.met(as_if_informed);
}

void Canvasser::review(const std::shared_ptr<Round>& round) {
  if (!round->outcome.pending()) {
    return;
  }
  Poll& poll = round->poll;
  poll.quorate = round->quorum.met(poll.tally.votes);
  const bool decided = poll.quorate || poll.outbid;
  const auto suspect = [this](PeerId id) { return links_.suspect(id); };
  if (round->awaited.empty() || (decided && std::ranges::all_of(round->awaited, suspect))) {
    if (!decided) {
      note_uninformed(*round);
    }
    round->outcome.fulfil(std::exchange(poll, {}));
  } else if (decided && !std::exchange(round->in_grace, true)) {
    end_grace(round);
  }
}

Task<> Canvasser::end_grace(std::shared_ptr<Round> round) {
  co_await self_.sleep(grace);
  for (const PeerId id : round->awaited) {
    links_.set_suspect(id, true);
  }
  review(round);
}

}  // namespace pando::actors
