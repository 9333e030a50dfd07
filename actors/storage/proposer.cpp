#include "actors/storage/proposer.hpp"

#include <algorithm>

#include "index/store/name.hpp"

namespace pando::actors {
namespace {

constexpr std::size_t waiting_limit = 1024;

}  // namespace

std::string subject_of(std::span<const std::string> names) {
  if (store::is_hidden_name(names.front())) {
    return store::label_of(names.front());
  }
  if (!names_data(names.front())) {
    return "the list of members";
  }
  return names.size() == 1
             ? names.front()
             : fmt::format("at least one of {} documents from {} on", names.size(), names.front());
}

class Proposer::Claim {
public:
  Claim(Proposer& proposer, const std::vector<std::string>& names)
      : proposer_(proposer), names_(names) {
    proposer.claimed_.insert(names.begin(), names.end());
  }
  Claim(const Claim&) = delete;
  Claim& operator=(const Claim&) = delete;
  ~Claim() {
    for (const std::string& name : names_) {
      proposer_.claimed_.erase(name);
    }
    for (const Promise<>& waiter : std::exchange(proposer_.waiting_, {})) {
      waiter.fulfil();
    }
  }

private:
  Proposer& proposer_;
  const std::vector<std::string>& names_;
};

struct Proposer::Attempt {
  const std::vector<std::string>& names;
  std::shared_ptr<Traffic> traffic;
  std::shared_ptr<const Roster> roster;
  Ballot ballot;
  std::vector<Verdict> verdicts;
};

Task<std::vector<Verdict>> Proposer::decide(std::vector<std::string> names, Rule rule,
                                            std::shared_ptr<Traffic> traffic) {
  Patience patience(self_);
  co_await await_turn(names);
  const Claim claim(*this, names);
  while (true) {
    const auto roster = membership_.roster();
    Attempt current{names, traffic, roster, {roster->epoch, ++round_, self_.random()}};
    const Poll poll = co_await attempt(current, rule);
    if (poll.quorate) {
      co_return std::move(current.verdicts);
    }
    if (poll.outbid) {
      round_ = std::max(round_, poll.outbid->round);
    }
    if (!co_await patience.again(poll)) {
      throw Unreachable(poll.shortfall(subject_of(names)));
    }
  }
}

Task<> Proposer::await_turn(const std::vector<std::string>& names) {
  const auto claimed = [this](const std::string& name) { return claimed_.contains(name); };
  while (std::ranges::any_of(names, claimed)) {
    if (waiting_.size() >= waiting_limit) {
      throw Busy("too many writes are waiting at this peer");
    }
    co_await waiting_.emplace_back().task();
  }
}

Task<Poll> Proposer::attempt(Attempt& attempt, const Rule& rule) {
  Poll promises = co_await prepare(attempt);
  if (!promises.quorate) {
    co_return promises;
  }

  // What only a minority has must be chosen before anything is concluded from it, or built on it.
  std::map<std::size_t, Proposal> unsettled;
  for (std::size_t i = 0; i < attempt.names.size(); ++i) {
    const Verdict& found = attempt.verdicts.emplace_back(promises.tally.verdict(attempt.names[i]));
    if (!found.settled) {
      unsettled.emplace(i, Proposal{found.value, found.hosts.front()});
    }
  }
  Poll settlement = co_await accept(attempt, std::move(unsettled));
  if (!settlement.quorate) {
    co_return settlement;
  }

  std::map<std::size_t, Proposal> proposals;
  for (std::size_t i = 0; i < attempt.names.size(); ++i) {
    if (std::optional<Proposal> proposal = rule(i, attempt.verdicts[i].value)) {
      proposals.emplace(i, std::move(*proposal));
    }
  }
  co_return co_await accept(attempt, std::move(proposals));
}

Task<Poll> Proposer::prepare(const Attempt& attempt) {
  std::map<PeerId, Prepare> requests;
  for (const std::string& name : attempt.names) {
    for (const PeerId holder : attempt.roster->holders(name)) {
      requests[holder].ballot = attempt.ballot;
      requests[holder].names.push_back(name);
    }
  }
  const auto ask = [&](const Contact& holder) {
    return links_.ask<holder_actor>(holder, requests[holder.id], disk_timeout, attempt.traffic);
  };
  return canvasser_.poll(Quorum::of_names(attempt.roster, attempt.names), ask);
}

Task<Poll> Proposer::accept(Attempt& attempt, std::map<std::size_t, Proposal> proposals) {
  Quorum quorum{attempt.roster};
  std::map<PeerId, Accept> requests;
  for (const auto& [index, proposal] : proposals) {
    const Register& value = proposal.value;
    for (const PeerId holder : *quorum.groups.insert(attempt.roster->holders(value.name)).first) {
      Accept& request = requests[holder];
      request.ballot = attempt.ballot;
      request.registers.push_back(value);
      if (lies_with_name(value.version)) {
        request.contents.push_back({*value.version.root, proposal.source});
      }
    }
  }
  const Canvasser::Ask ask = [&](const Contact& holder) {
    return links_.ask<holder_actor>(holder, requests[holder.id], transfer_timeout, attempt.traffic);
  };
  Poll acceptances = co_await canvasser_.poll(std::move(quorum), ask);
  for (auto& [index, proposal] : proposals) {
    Holders hosts = attempt.roster->holders(proposal.value.name);
    std::erase_if(hosts, [&](PeerId id) { return !acceptances.tally.votes.contains(id); });
    attempt.verdicts[index] = {std::move(proposal.value), std::move(hosts), true};
  }
  co_return acceptances;
}

}  // namespace pando::actors
