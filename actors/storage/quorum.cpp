#include "actors/storage/quorum.hpp"

#include <algorithm>

#include "actors/messaging/failure.hpp"

namespace pando::actors {

Quorum Quorum::of_names(std::shared_ptr<const Roster> roster, std::span<const std::string> names) {
  Quorum quorum{std::move(roster)};
  for (const std::string& name : names) {
    if (names_data(name)) {
      quorum.keys.push_back(key_of(name));
    } else {
      quorum.groups.insert(quorum.roster->holders(name));
    }
  }
  return quorum;
}

Quorum Quorum::of_all_ranges(std::shared_ptr<const Roster> roster) {
  Quorum quorum{std::move(roster)};
  quorum.keys = quorum.roster->ring().ends(quorum.epoch);
  return quorum;
}

std::set<PeerId> Quorum::voters() const {
  std::set<PeerId> voters;
  for (const Key key : keys) {
    std::ranges::copy(roster->holders(key, epoch), std::inserter(voters, voters.end()));
  }
  for (const Holders& group : groups) {
    voters.insert(group.begin(), group.end());
  }
  return voters;
}

bool Quorum::met(const std::map<PeerId, Vote>& votes) {
  const auto is_enough = [&](const Holders& holders, std::optional<Key> key) {
    const auto counted = std::ranges::count_if(holders, [&](PeerId id) {
      const auto vote = votes.find(id);
      return vote != votes.end() &&
             (!key || roster->is_informed(id, *key, epoch, vote->second.settled));
    });
    const std::size_t needed = size == Size::majority    ? majority(holders)
                               : size == Size::witnesses ? witnesses(holders)
                                                         : 1;
    return static_cast<std::size_t>(counted) >= needed;
  };
  while (!keys.empty() && is_enough(roster->holders(keys.back(), epoch), keys.back())) {
    keys.pop_back();
  }
  return keys.empty() && std::ranges::all_of(groups, [&](const Holders& group) {
           return is_enough(group, std::nullopt);
         });
}

std::string Poll::shortfall(std::string_view subject) const {
  constexpr std::size_t most_named = 8;
  if (absences.empty()) {
    return fmt::format("{} is changed by too many writers at once", subject);
  }
  std::string text = fmt::format("{} is out of reach: no majority of its holders answers", subject);
  for (std::size_t i = 0; i < std::min(absences.size(), most_named); ++i) {
    text += "\n  " + absences[i];
  }
  if (absences.size() > most_named) {
    text += fmt::format("\n  and {} more", absences.size() - most_named);
  }
  return text;
}

void Poll::require_quorum(std::string_view subject) const {
  if (!quorate) {
    throw Unreachable(shortfall(subject));
  }
}

}  // namespace pando::actors
