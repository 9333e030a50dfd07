#include "actors/index/finder.hpp"

#include <algorithm>

namespace pando::actors {
namespace {

using structure::Finding;

constexpr std::size_t most_common_patterns = 1024;
constexpr Duration common_for = 1min;

Task<Vote> has_nothing() {
  co_return Vote();
}

Task<Vote> cannot_tell() {
  return Task<Vote>::failed(std::make_exception_ptr(Busy("it gave no mark")));
}

/// The one path that a question is about, if there is one.
std::optional<paths::PathPattern> path_of(const structure::Question& question) {
  if (question.patterns.empty()) {
    return paths::PathPattern(question.path_pattern);
  }
  return question.patterns.size() == 1 ? paths::PathPattern::of(question.patterns.front())
                                       : std::nullopt;
}

/// Nothing if some holder advises a scan.
std::optional<Harvest> combine(std::map<PeerId, Sifted>& answers) {
  Harvest harvest;
  structure::Sifting& all = harvest.page;
  for (auto& [holder, answer] : answers) {
    if (!answer.page) {
      return std::nullopt;
    }
    if (const std::optional<std::string>& horizon = answer.page->horizon) {
      all.horizon = std::min(all.horizon.value_or(*horizon), *horizon);
    }
    all.among += answer.page->among;
    all.by_paths = all.by_paths || answer.page->by_paths;
    for (Finding& finding : answer.page->findings) {
      harvest.findings[finding.document.name].push_back(std::move(finding));
    }
    for (const std::string& name : answer.changed) {
      harvest.findings.try_emplace(name);
    }
  }
  if (all.horizon) {
    harvest.findings.erase(harvest.findings.upper_bound(*all.horizon), harvest.findings.end());
  }
  return harvest;
}

}  // namespace

Finding Harvest::judge(store::Binding document) const {
  if (const auto found = findings.find(document.name); found != findings.end()) {
    for (const Finding& finding : found->second) {
      if (finding.match != Finding::Match::unknown &&
          finding.document.version.root == document.version.root) {
        return {std::move(document), finding.match, finding.paths};
      }
    }
  }
  return {std::move(document), Finding::Match::unknown};
}

Task<Vote> Finder::ask(Contact holder, Sift request, std::shared_ptr<Answers> answers,
                       std::shared_ptr<Traffic> traffic) {
  Sifted answer = co_await links_.ask<list_actor>(holder, request, disk_timeout, traffic);
  const Vote vote{.settled = answer.settled};
  answers->emplace(holder.id, std::move(answer));
  co_return vote;
}

Task<ChangeMarks> Finder::mark(std::shared_ptr<Traffic> traffic) {
  const std::shared_ptr<const Roster> roster = membership_.roster();
  const auto answers = std::make_shared<Answers>();
  const Canvasser::Ask ask_for_mark = [&](const Contact& holder) {
    return ask(holder, {roster->epoch}, answers, traffic);
  };
  co_await canvasser_.poll(Quorum::of_all_ranges(roster), ask_for_mark);
  ChangeMarks marks;
  for (const auto& [holder, answer] : *answers) {
    marks[holder] = answer.mark;
  }
  co_return marks;
}

Task<std::optional<std::set<PeerId>>> Finder::narrow(const structure::Question& question,
                                                     const Roster& roster,
                                                     std::shared_ptr<Traffic> traffic) {
  const std::optional<paths::PathPattern> path = path_of(question);
  if (!path || !question.alone) {
    co_return std::nullopt;
  }
  // Even one document has as many holders as there are replicas, and the search takes messages too.
  const auto known = common_.find(path->text());
  const bool pays = roster.members.size() > std::size_t{2} * roster.replicas &&
                    (known == common_.end() || self_.now() - known->second > common_for);
  if (!pays && !question.patterns.empty()) {
    co_return std::nullopt;
  }
  std::optional<std::set<PeerId>> holders =
      co_await paths_.holders_of(*path, roster.epoch, traffic);
  if (holders && 2 * holders->size() > roster.members.size()) {
    if (common_.size() == most_common_patterns) {
      common_.clear();
    }
    common_[path->text()] = self_.now();
  }
  co_return holders;
}

Task<std::optional<Harvest>> Finder::sift(structure::Question question,
                                          std::optional<ChangeMarks> since,
                                          std::shared_ptr<Traffic> traffic) {
  const std::shared_ptr<const Roster> roster = membership_.roster();
  const std::optional<std::set<PeerId>> worth_asking = co_await narrow(question, *roster, traffic);
  const auto answers = std::make_shared<Answers>();
  const Canvasser::Ask ask_to_sift = [&](const Contact& holder) {
    if (worth_asking && !worth_asking->contains(holder.id)) {
      return has_nothing();
    }
    if (since && !since->contains(holder.id)) {
      return cannot_tell();
    }
    const auto mark = since ? std::optional(since->at(holder.id)) : std::nullopt;
    return ask(holder, {roster->epoch, question, mark}, answers, traffic);
  };
  const Poll poll = co_await canvasser_.poll(Quorum::of_all_ranges(roster), ask_to_sift);
  std::optional<Harvest> harvest = poll.quorate ? combine(*answers) : std::nullopt;
  if (harvest) {
    const std::size_t members = roster->members.size();
    const std::size_t copies = std::min<std::size_t>(members, roster->replicas);
    structure::Sifting& page = harvest->page;
    page.among = worth_asking ? 0 : page.among * members / (copies * answers->size());
    page.by_paths = page.by_paths || worth_asking;
  }
  co_return harvest;
}

}  // namespace pando::actors
