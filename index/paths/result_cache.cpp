#include "index/paths/result_cache.hpp"

#include <algorithm>
#include <utility>

namespace pando::paths {

bool ResultCache::pays(const Result& result, Instant now) const {
  if (policy_ != CachePolicy::adaptive) {
    return policy_ == CachePolicy::everything;
  }
  // To subscribe takes no message, so a pattern is cached before anything is known of it. But the
  // search that made it known is only half a sign that another will come.
  const double searches = result.searches.at(now) - 0.5;
  const double saved_by_each = static_cast<double>(result.partitions) - 1;
  return result.partitions == 0 || searches * saved_by_each > result.updates.at(now);
}

ResultCache::Lookup ResultCache::look_up(const std::string& pattern, Instant now) {
  if (!results_.contains(pattern)) {
    make_room(now);
  }
  Result& result = results_[pattern];
  result.searches.add(now);
  if (result.complete) {
    return {result.holders};
  }
  if (result.ticket || !pays(result, now)) {
    return {};
  }
  result.ticket = ++tickets_;
  by_ticket_[tickets_] = &result;
  return {std::nullopt, result.ticket};
}

void ResultCache::complete(const std::string& pattern, std::optional<std::uint64_t> ticket,
                           const Answer* answer, Instant now) {
  const auto found = results_.find(pattern);
  if (found == results_.end()) {
    return;
  }
  Result& result = found->second;
  if (answer != nullptr) {
    result.partitions = answer->partitions;
    result.updates = {answer->updates, now};
  }
  if (!ticket || ticket != result.ticket) {
    return;
  }
  if (answer == nullptr || !answer->subscribed) {
    return drop(result);
  }
  for (const auto& [holder, count] : answer->holders) {
    result.holders[holder] += count;
  }
  std::erase_if(result.holders, [](const auto& holder) { return holder.second == 0; });
  result.complete = true;
}

bool ResultCache::update(std::uint64_t ticket, PeerId holder, std::int64_t change, Instant now) {
  const auto found = by_ticket_.find(ticket);
  if (found == by_ticket_.end()) {
    return false;
  }
  Result& result = *found->second;
  if ((result.holders[holder] += change) == 0) {
    result.holders.erase(holder);
  }
  result.updates.add(now);
  if (!pays(result, now)) {
    drop(result);
  }
  return result.ticket.has_value();
}

void ResultCache::drop(Result& result) {
  by_ticket_.erase(std::exchange(result.ticket, std::nullopt).value_or(0));
  result.holders.clear();
  result.complete = false;
}

void ResultCache::make_room(Instant now) {
  if (results_.size() == most_patterns) {
    const auto rarest = std::ranges::min_element(
        results_, {}, [now](const auto& entry) { return entry.second.searches.at(now); });
    drop(rarest->second);
    results_.erase(rarest);
  }
}

}  // namespace pando::paths
