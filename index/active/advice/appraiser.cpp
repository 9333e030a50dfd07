#include "index/active/advice/appraiser.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "index/active/ledger.hpp"
#include "index/store/name.hpp"

namespace pando::active {
namespace {

/// How many of a query's commonest uses are tried. They stand for the others.
constexpr std::size_t most_samples = 8;

Detour narrowed(Detour detour, const Candidate& candidate) {
  std::erase_if(detour.copies, [&](const auto& copy) {
    return std::ranges::count(candidate.variant.documents, copy.first) == 0;
  });
  return detour;
}

bool is_answered_here(const Call& call, const Configuration& configuration) {
  const std::optional<Arguments> arguments = arguments_of(call);
  return arguments && std::ranges::any_of(configuration.rewritten, [&](const Candidate* it) {
           return it->habit.request.service == call.service &&
                  includes(*arguments, it->variant.arguments);
         });
}

/// Taken to be all that lies beside it.
double answer_bytes(const Call& call) {
  const std::size_t beside = text_of(call.element.parent()).size();
  return static_cast<double>(beside - std::min(beside, text_of(call.element).size()));
}

}  // namespace

std::optional<Arguments> arguments_of(const Call& call) {
  Arguments arguments;
  for (const Node parameter : call.parameters()) {
    for (const Node child : parameter.children()) {
      if (child.kind() == NodeKind::element) {
        return std::nullopt;
      }
    }
    arguments.emplace_back(QName(attribute_of(parameter, "name")), parameter.value());
  }
  return call.url ? std::nullopt : std::optional(arguments);
}

Configuration Appraiser::appraised(Configuration it) {
  std::map<std::string, Projection> projections;
  for (const Candidate* candidate : it.rewritten) {
    for (const std::string& document : candidate->variant.documents) {
      const auto [projection, is_new] = projections.try_emplace(document, candidate->projection);
      if (!is_new) {
        projection->second.include(candidate->projection);
      }
    }
  }
  Detour detour;
  double call_traffic = 0;
  for (const auto& [document, projection] : projections) {
    const Draft& draft = it.drafts[document] =
        Draft::cut(original(document), projection, it.linked);
    detour.copies[document] = copy_of(document);
    detour.drafts[document] = {draft.table, draft.fields};
    it.bill.space += draft.bytes;
    for (const Call& call : draft.calls) {
      call_traffic += is_answered_here(call, it) ? 0 : runs_of(call) * answer_bytes(call);
      if (call.url && !peer_.host.gateway.allows(*call.url)) {
        it.obstacle = fmt::format("this peer may not call {}: see --allow-call", call.label());
      }
    }
  }
  if (it.bill.space > space_) {
    it.obstacle =
        fmt::format("the copies would take {} bytes, and --space is {}", it.bill.space, space_);
  }
  return it.obstacle.empty() ? billed(std::move(it), detour, call_traffic) : it;
}

Configuration Appraiser::billed(Configuration it, const Detour& detour, double call_traffic) const {
  double traffic = 0;
  for (const Candidate& candidate : candidates_) {
    const bool is_rewritten = std::ranges::count(it.rewritten, &candidate) > 0;
    std::set<std::string> documents;
    const double own = it.traffic[&candidate] =
        is_rewritten ? traffic_of(candidate, narrowed(detour, candidate), documents)
                     : candidate.traffic;
    if (!candidate.is_called) {
      traffic += own;
    } else if (is_rewritten) {
      call_traffic += own;
    }
  }
  it.bill.traffic = rounded(traffic);
  it.bill.call_traffic = rounded(call_traffic);
  it.bill.cost = peer_.sites.weights().price(
      {.held = it.bill.space, .received = rounded(traffic + call_traffic)});
  return it;
}

double Appraiser::traffic_of(const Candidate& candidate, const Detour& detour,
                             std::set<std::string>& documents) const {
  const Habit& habit = candidate.habit;
  // On trial a copy's name is not bound yet, and so takes less to look up than it will.
  double look_ups = 0;
  for (const auto& [document, copy] : detour.copies) {
    look_ups += std::max(0.0, look_up_bytes(document) - look_up_bytes(copy.name));
  }
  double traffic = 0;
  double count = 0;
  for (const Habit::Use& use :
       std::span(habit.uses).first(std::min(habit.uses.size(), most_samples))) {
    const bool fits = includes(use.arguments, candidate.variant.arguments);
    const Trial trial = peer_.trial(habit.request_with(use.arguments), fits ? detour : Detour());
    if (fits) {
      documents.insert(trial.documents.begin(), trial.documents.end());
    }
    traffic += use.count * (static_cast<double>(trial.traffic) + (fits ? look_ups : 0));
    count += use.count;
  }
  return count > 0 ? traffic * habit.count() / count : 0;
}

double Appraiser::runs_of(const Call& call) const {
  const std::optional<Millis> period = call.frequency ? call.frequency : call.lifetime;
  const double timed =
      period ? seconds_ / std::chrono::duration<double>(*period).count() : INFINITY;
  return call.frequency ? timed : std::min(timed, runs_);
}

LocalCopy Appraiser::copy_of(const std::string& document) {
  const std::string name = fmt::format("{}/{:08x}{}", store::copy_prefix, generation_, document);
  Ledger::name_for(name);
  return {name, original(document).editions};
}

double Appraiser::look_up_bytes(const std::string& name) const {
  const std::shared_ptr<store::Checkout> checkout = peer_.host.checkout();
  checkout->current(name);
  store::Statistics cost;
  checkout->count(cost);
  return static_cast<double>(cost.bytes_received);
}

const Original& Appraiser::original(const std::string& document) {
  if (!originals_.contains(document)) {
    originals_[document] = Original::fetch(peer_.checkout, peer_.sites, document);
  }
  return originals_.at(document);
}

}  // namespace pando::active
