#include "actors/storage/tally.hpp"

#include <algorithm>

namespace pando::actors {

Verdict Tally::verdict(const std::string& name) const {
  const Register unwritten{name};
  const Holders holders = roster->holders(name);
  std::vector<std::pair<PeerId, const Register*>> answers;
  for (const PeerId holder : holders) {
    if (const auto vote = votes.find(holder); vote != votes.end()) {
      const std::vector<Register>& registers = vote->second.registers;
      const auto found = std::ranges::lower_bound(registers, name, {}, &Register::name);
      const bool written = found != registers.end() && found->name == name;
      answers.emplace_back(holder, written ? &*found : &unwritten);
    }
  }

  const Register* best = &unwritten;
  bool settled = false;
  for (const auto& answer : answers) {
    const auto age = answer.second->age();
    const auto alike = [&](const auto& other) { return other.second->age() == age; };
    settled = static_cast<std::size_t>(std::ranges::count_if(answers, alike)) >= majority(holders);
    if (settled || age > best->age()) {
      best = answer.second;
    }
    if (settled) {
      break;
    }
  }

  Verdict verdict{*best, {}, settled};
  for (const auto& [holder, value] : answers) {
    if (value->version.root == best->version.root) {
      verdict.hosts.push_back(holder);
    }
  }
  return verdict;
}

std::optional<std::string> Tally::horizon() const {
  std::optional<std::string> horizon;
  for (const auto& [voter, vote] : votes) {
    if (vote.more && !vote.registers.empty()) {
      const std::string& last = vote.registers.back().name;
      horizon = std::min(horizon.value_or(last), last);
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
