#include "index/active/edges/sites.hpp"

namespace pando::active {
namespace {

/// A question names its documents' versions, but not those further on, nor their peers' weights.
constexpr std::chrono::minutes shelf_life{1};
constexpr std::size_t most_analyses = 1024;

}  // namespace

std::optional<std::vector<Route>> RouteCache::find(const store::Hash& question) {
  const std::lock_guard lock(mutex_);
  const auto found = analyses_.find(question);
  return found != analyses_.end() && std::chrono::steady_clock::now() < found->second.expiry
             ? std::optional(found->second.routes)
             : std::nullopt;
}

void RouteCache::add(const store::Hash& question, std::vector<Route> routes) {
  const std::lock_guard lock(mutex_);
  if (analyses_.size() == most_analyses) {
    analyses_.clear();
  }
  analyses_[question] = {std::chrono::steady_clock::now() + shelf_life, std::move(routes)};
}

Report Sites::send(const std::string& /*host*/, const Visit& /*visit*/) {
  throw std::logic_error("a visit was sent from a place that has no peers");
}

}  // namespace pando::active
