// The choice among replicas: Figure 9 of Active XML. Each candidate runs its part on trial, and
// reports what that took and where it must go on.

#include <algorithm>
#include <limits>

#include "index/active/edges/journey.hpp"
#include "index/store/codec.hpp"
#include "index/store/failure.hpp"

namespace pando::active {
namespace {

/// Past this many for one document, what lies further on is taken to cost the same either way.
constexpr unsigned most_trials = 256;
constexpr double no_way = std::numeric_limits<double>::infinity();

}  // namespace

std::vector<Route> Journey::plan(const store::Binding& root) {
  std::vector<Route> first = all_routes({root}, 1);
  first.resize(1);
  appraise(first.front(), visit_to(root, {{"", Reach::of_root(errand_.projection)}}, true), {});
  return first;
}

std::vector<Route> Journey::all_routes(const std::vector<store::Binding>& documents,
                                       std::size_t entries) {
  std::vector<Route> all;
  for (const store::Binding& document : documents) {
    const std::vector<std::string> hosts = sites_.hosts_of(document);
    for (const std::string& host : hosts.empty() ? Names{""} : hosts) {
      all.push_back({document.name, host, entries});
    }
  }
  return all;
}

std::vector<Route> Journey::routes(const std::vector<store::Binding>& documents,
                                   const std::vector<Entry>& entries) {
  if (std::vector<Route> all = all_routes(documents, entries.size()); all.size() <= 1) {
    return all;
  }
  RouteCache* const cache = sites_.routes();
  const store::Hash question =
      store::Hash::of({store::codec::encode(documents), store::codec::encode(entries),
                       store::codec::encode(errand_)});
  if (std::optional<std::vector<Route>> known =
          cache != nullptr ? cache->find(question) : std::nullopt) {
    return std::move(*known);
  }
  std::vector<Route> ranked = what_if(documents, entries, {});
  if (cache != nullptr) {
    cache->add(question, ranked);
  }
  return ranked;
}

std::vector<Route> Journey::what_if(const std::vector<store::Binding>& documents,
                                    const std::vector<Entry>& entries,
                                    const std::set<std::string>& way) {
  std::vector<Route> ranked = all_routes(documents, entries.size());
  for (Route& route : ranked) {
    const store::Binding& document =
        *std::ranges::find(documents, route.document, &store::Binding::name);
    appraise(route, visit_to(document, entries, false), way);
  }
  std::ranges::stable_sort(ranked, {}, &Route::price);
  return ranked;
}

void Journey::appraise(Route& route, const Visit& visit, std::set<std::string> way) {
  if (++trials_ > most_trials) {
    return;
  }
  way.insert(route.document);
  Visit trial = visit;
  trial.is_trial = true;
  try {
    Report report = route.host.empty() ? report_visit(library_.stored(visit.document), trial)
                                       : sites_.send(route.host, trial);
    route.cost = report.cost;
    route.cost.sent = route.host.empty() ? 0 : report.cost.held;
    route.price = (route.host.empty() ? sites_.weights() : report.weights).price(route.cost) +
                  sites_.weights().price({.received = route.cost.sent});
    std::map<Names, std::vector<Entry>> groups;
    for (const Report::Part& part : report.parts) {
      route.price += part.is_found ? 0 : no_way;
      for (const Exit& exit : part.exits) {
        for (const Names& names : destinations(exit, way)) {
          groups[names].push_back(exit.entry);
        }
      }
    }
    for (const auto& [names, entries] : groups) {
      const std::vector<Route>& next =
          route.next.emplace_back(what_if(existing(names), entries, way));
      route.price += next.empty() ? no_way : next.front().price;
    }
  } catch (const store::Unreachable&) {
    route.price = no_way;
  }
}

}  // namespace pando::active
