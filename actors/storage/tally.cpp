#include "actors/storage/tally.hpp"

#include <algorithm>

namespace pando::actors {

Verdict Tally::verdict(const std::string& name) const {
  const Register unwritten{name};
  const Key key = key_of(name);
  const Holders holders = names_data(name) ? roster->holders(key, epoch) : roster->holders(name);
  std::vector<std::pair<PeerId, const Register*>> answers;
  for (const PeerId holder : holders) {
    const auto vote = votes.find(holder);
    if (vote != votes.end() &&
        (!names_data(name) || roster->is_informed(holder, key, epoch, vote->second.settled))) {
      const std::vector<Register>& registers = vote->second.registers;
      const auto found = std::ranges::lower_bound(registers, name, {}, &Register::name);
      const bool written = found != registers.end() && found->name == name;
      answers.emplace_back(holder, written ? &*found : &unwritten);
    }
  }

  // A value may date from an epoch with more holders, and must be chosen by that epoch's count too.
  const std::size_t enough = std::clamp<std::size_t>(
      names_data(name) ? roster->replicas / 2 + 1 : 0, majority(holders), holders.size());
  const Register* best = &unwritten;
  bool settled = false;
  for (const auto& answer : answers) {
    const auto age = answer.second->age();
    const auto votes_for_it = [&](const auto& other) {
      return other.second->age() == age && !other.second->hearsay;
    };
    settled = static_cast<std::size_t>(std::ranges::count_if(answers, votes_for_it)) >=
              (answer.second == &unwritten ? majority(holders) : enough);
    if (settled || age > best->age()) {
      best = answer.second;
    }
    if (settled) {
      break;
    }
  }

  Verdict verdict{*best, {}, settled || best == &unwritten};
  verdict.value.hearsay = false;
  for (const auto& [holder, value] : answers) {
    if (value->age() == best->age() && !verdict.value.previous) {
      verdict.value.previous = value->previous;
    }
    if (value->version.root == best->version.root) {
      verdict.hosts.push_back(holder);
    }
  }
  return verdict;
}

std::optional<std::string> Tally::horizon() const {
  std::optional<std::string> horizon;
  for (const auto& [voter, vote] : votes) {
    if (vote.horizon) {
      horizon = std::min(horizon.value_or(*vote.horizon), *vote.horizon);
    }
  }
  return horizon;
}

std::vector<std::string> Tally::names() const {
  const std::optional<std::string> last = horizon();
  std::vector<std::string> names;
  for (const auto& [voter, vote] : votes) {
    const auto merged = static_cast<std::ptrdiff_t>(names.size());
    for (const Register& value : vote.registers) {
      if (!last || value.name <= *last) {
        names.push_back(value.name);
      }
    }
    std::inplace_merge(names.begin(), names.begin() + merged, names.end());
    names.erase(std::unique(names.begin(), names.end()), names.end());
  }
  return names;
}

}  // namespace pando::actors
