#include "index/active/advice/adviser.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <random>

#include <fmt/format.h>

#include "index/active/advice/draft.hpp"
#include "index/active/ledger.hpp"
#include "index/active/services.hpp"
#include "index/store/failure.hpp"
#include "index/store/name.hpp"
#include "xquery/model/error.hpp"
#include "xquery/replicas.hpp"

namespace pando::active {
namespace {

constexpr std::size_t most_candidates = 16;
/// How many of a query's commonest uses are tried. They stand for the others.
constexpr std::size_t most_samples = 8;
/// An argument that has one value in this share of the runs is a constant of the copy.
constexpr double constant_share = 0.75;

std::uint64_t rounded(double bytes) {
  return static_cast<std::uint64_t>(std::llround(bytes));
}

bool includes(const Arguments& all, const Arguments& some) {
  return std::ranges::all_of(some,
                             [&all](const auto& it) { return std::ranges::count(all, it) > 0; });
}

Arguments constants_of(const Habit& habit) {
  Arguments constants;
  for (const auto& argument : habit.uses.front().arguments) {
    double count = 0;
    for (const Habit::Use& use : habit.uses) {
      count += includes(use.arguments, {argument}) ? use.count : 0;
    }
    if (count >= constant_share * habit.count()) {
      constants.push_back(argument);
    }
  }
  return constants;
}

/// Nothing for a call of a URL, or with a parameter that is no plain text.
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

/// A query that could be rewritten to read copies.
struct Candidate {
  Habit habit;
  /// Whether only the calls in other copies would ask it.
  bool is_called = false;
  Advice::Variant variant;
  Projection projection;
  double traffic = 0;
};

struct Configuration {
  std::vector<const Candidate*> rewritten;
  /// The name of the elements that stay behind edges, if any.
  QName linked;
  std::map<std::string, Draft> drafts;
  std::map<const Candidate*, double> traffic;
  Proposal::Bill bill;
  /// Why it cannot be had.
  std::string obstacle;
};

class Adviser {
public:
  Adviser(const Advisee& peer, const AdviceOrder& order)
      : peer_(peer), order_(order), seconds_(peer.experience.workload.span().count()) {}

  Proposal run() && {
    std::vector<Habit> habits = peer_.experience.workload.habits();
    habits.resize(std::min(habits.size(), most_candidates));
    for (Habit& habit : habits) {
      proposal_.runs += rounded(habit.count());
      enrol(std::move(habit), false);
    }
    best_ = appraised({});
    proposal_.before = best_.bill;
    // Those that the copies call join the list as it is gone through.
    for (std::size_t done = 0; done < candidates_.size(); ++done) {
      consider(candidates_[done]);
    }
    describe();
    if (order_.verb == AdviceOrder::Verb::apply && proposal_.runs > 0) {
      apply();
    }
    return std::move(proposal_);
  }

  /// Queries that still read a copy that is removed go back to its document.
  static void replace_advice(const Advisee& peer, Advice advice) {
    const std::shared_ptr<const Advice> old = peer.experience.advice();
    peer.experience.adopt(std::move(advice));
    for (const auto& [document, copy] : old->copies) {
      peer.host.checkout()->commit({{copy.name}, {Ledger::name_for(copy.name)}});
    }
  }

private:
  template <class Work>
  void or_remark(const Habit& habit, Work work) {
    const auto remark = [&](std::string_view cause) {
      proposal_.remarks.push_back(fmt::format("{} stays as it is: {}", habit.label(), cause));
    };
    try {
      work();
    } catch (const Error& error) {
      remark(error.message());
    } catch (const std::invalid_argument& fault) {
      remark(fault.what());
    }
  }

  void enrol(Habit habit, bool is_called) {
    or_remark(habit, [&] {
      const Query query = Query::compile(habit.request_with(habit.uses.front().arguments).text);
      const Navigation& navigation = query.navigation();
      if (navigation.needs_places || navigation.is_qualified) {
        throw std::invalid_argument("it updates, or asks which replica a node is");
      }
      const Arguments constants = constants_of(habit);
      Candidate candidate{habit,
                          is_called,
                          {key_of(habit.request), constants},
                          query.projection().bound(constants)};
      std::set<std::string> documents;
      candidate.traffic = traffic_of(candidate, {}, documents);
      std::ranges::copy_if(documents, std::back_inserter(candidate.variant.documents),
                           [this](const std::string& name) { return is_remote(name); });
      candidates_.push_back(std::move(candidate));
    });
  }

  bool is_remote(const std::string& name) const {
    const store::Binding document = existing(peer_.checkout, name);
    return document.version.fields.contains(store::field::edges) ||
           !peer_.sites.hosts_of(document).empty();
  }

  double look_up_bytes(const std::string& name) const {
    const std::shared_ptr<store::Checkout> checkout = peer_.host.checkout();
    checkout->current(name);
    store::Statistics cost;
    checkout->count(cost);
    return static_cast<double>(cost.bytes_received);
  }

  /// Of all its runs.
  double traffic_of(const Candidate& candidate, const Detour& detour,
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

  void consider(const Candidate& candidate) {
    if (candidate.variant.documents.empty()) {
      return;
    }
    or_remark(candidate.habit, [&] {
      Configuration wider{best_.rewritten, best_.linked};
      wider.rewritten.push_back(&candidate);
      Configuration chosen = appraised(wider);
      const std::string obstacle = chosen.obstacle;
      // What does not fit, or cannot be called from here, may stay behind edges (Figure 4).
      for (const QName& name : obstacle.empty() ? std::vector<QName>() : linkable_in(chosen)) {
        Configuration other = appraised({wider.rewritten, name});
        if (other.obstacle.empty() &&
            (!chosen.obstacle.empty() || other.bill.cost < chosen.bill.cost)) {
          chosen = std::move(other);
        }
      }
      if (!chosen.obstacle.empty() || chosen.bill.cost >= best_.bill.cost) {
        throw std::invalid_argument(obstacle.empty() ? "a copy would cost more than it saves"
                                                     : obstacle);
      }
      best_ = std::move(chosen);
      enrol_called_services();
    });
  }

  static std::vector<QName> linkable_in(const Configuration& configuration) {
    std::vector<QName> names;
    for (const auto& [document, draft] : configuration.drafts) {
      std::ranges::copy_if(
          draft.names_with_ids(), std::back_inserter(names),
          [&names](const QName& name) { return std::ranges::count(names, name) == 0; });
    }
    return names;
  }

  /// The recursion of Figure 10: the services that the copied calls ask may be copied in turn.
  void enrol_called_services() {
    std::map<std::string, Habit> called;
    for (const auto& [document, draft] : best_.drafts) {
      for (const Call& call : draft.calls) {
        if (const std::optional<Arguments> arguments = arguments_of(call)) {
          called[call.service].uses.push_back({*arguments, runs_of(call)});
        }
      }
    }
    for (auto& [service, habit] : called) {
      if (services_seen_.insert(service).second && services_seen_.size() <= most_candidates) {
        habit.request = {.text = Service::load(peer_.checkout, service).text, .service = service};
        const store::Hash key = key_of(habit.request);
        if (std::ranges::none_of(candidates_,
                                 [&key](const Candidate& it) { return it.variant.query == key; })) {
          enrol(std::move(habit), true);
        }
      }
    }
  }

  /// In the time of the workload. One on demand may run for each query.
  double runs_of(const Call& call) const {
    const std::optional<Millis> period = call.frequency ? call.frequency : call.lifetime;
    const double timed =
        period ? seconds_ / std::chrono::duration<double>(*period).count() : INFINITY;
    return call.frequency ? timed : std::min(timed, static_cast<double>(proposal_.runs));
  }

  Configuration appraised(Configuration it) {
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
    if (it.bill.space > order_.space) {
      it.obstacle = fmt::format("the copies would take {} bytes, and --space is {}", it.bill.space,
                                order_.space);
    }
    return it.obstacle.empty() ? billed(std::move(it), detour, call_traffic) : it;
  }

  Configuration billed(Configuration it, const Detour& detour, double call_traffic) const {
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

  static Detour narrowed(Detour detour, const Candidate& candidate) {
    std::erase_if(detour.copies, [&](const auto& copy) {
      return std::ranges::count(candidate.variant.documents, copy.first) == 0;
    });
    return detour;
  }

  static bool is_answered_here(const Call& call, const Configuration& configuration) {
    const std::optional<Arguments> arguments = arguments_of(call);
    return arguments && std::ranges::any_of(configuration.rewritten, [&](const Candidate* it) {
             return it->habit.request.service == call.service &&
                    includes(*arguments, it->variant.arguments);
           });
  }

  /// Taken to be all that lies beside it.
  static double answer_bytes(const Call& call) {
    const std::size_t beside = text_of(call.element.parent()).size();
    return static_cast<double>(beside - std::min(beside, text_of(call.element).size()));
  }

  const Original& original(const std::string& document) {
    if (!originals_.contains(document)) {
      originals_[document] = Original::fetch(peer_.checkout, peer_.sites, document);
    }
    return originals_.at(document);
  }

  /// Each advice has names of its own, so that a running query never finds a copy narrower than the
  /// one it was rewritten for.
  LocalCopy copy_of(const std::string& document) {
    const std::string name = fmt::format("{}/{:08x}{}", store::copy_prefix, generation_, document);
    Ledger::name_for(name);
    return {name, original(document).editions};
  }

  void describe() {
    proposal_.peer = peer_.name;
    proposal_.seconds = seconds_;
    proposal_.after = best_.bill;
    for (const auto& [document, draft] : best_.drafts) {
      Proposal::Copy& copy = proposal_.copies.emplace_back(
          Proposal::Copy{document,
                         draft.bytes,
                         {},
                         draft.links,
                         order_.with_content ? text_of(root_of(draft.table)) : ""});
      std::ranges::transform(draft.calls, std::back_inserter(copy.calls), &Call::label);
    }
    for (const Candidate* candidate : best_.rewritten) {
      const Habit& habit = candidate->habit;
      Proposal::Rewriting& rewriting = proposal_.rewritings.emplace_back(
          Proposal::Rewriting{habit.label(),
                              !habit.request.service.empty(),
                              {},
                              candidate->variant.documents,
                              rounded(habit.count()),
                              rounded(candidate->traffic),
                              rounded(best_.traffic.at(candidate))});
      for (const auto& [name, value] : candidate->variant.arguments) {
        rewriting.arguments.emplace_back(name.display(), value);
      }
    }
  }

  void apply() {
    Advice advice;
    for (const auto& [document, draft] : best_.drafts) {
      const LocalCopy& copy = advice.copies[document] = copy_of(document);
      store::Write write{copy.name, store::encode_document(draft.table, {.with_digest = false}),
                         store::VersionNumber{}, peer_.sites.placement_at(peer_.name)};
      write.fields.insert(draft.fields.begin(), draft.fields.end());
      peer_.host.checkout()->commit({std::move(write)});
      if (!draft.calls.empty()) {
        enlist(peer_.host.checkout, copy.name);
      }
    }
    for (const Candidate* candidate : best_.rewritten) {
      advice.variants.push_back(candidate->variant);
    }
    replace_advice(peer_, std::move(advice));
  }

  const Advisee& peer_;
  const AdviceOrder& order_;
  double seconds_;
  std::uint32_t generation_ = std::random_device()();
  std::deque<Candidate> candidates_;
  std::set<std::string> services_seen_;
  std::map<std::string, Original> originals_;
  Configuration best_;
  Proposal proposal_;
};

}  // namespace

Proposal advise(const Advisee& peer, const AdviceOrder& order) {
  const std::unique_lock lock(peer.experience.advising, std::try_to_lock);
  if (!lock) {
    throw store::Conflict("this peer is working out other advice");
  }
  if (order.verb == AdviceOrder::Verb::clear) {
    Adviser::replace_advice(peer, {});
    return {peer.name};
  }
  return Adviser(peer, order).run();
}

}  // namespace pando::active
