#include "index/active/advice/adviser.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "index/active/advice/appraiser.hpp"
#include "index/active/ledger.hpp"
#include "index/active/services.hpp"
#include "index/store/failure.hpp"
#include "xquery/model/error.hpp"
#include "xquery/replicas.hpp"

namespace pando::active {
namespace {

constexpr std::size_t most_candidates = 16;
/// An argument that has one value in this share of the runs is a constant of the copy.
constexpr double constant_share = 0.75;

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

class Adviser {
public:
  Adviser(const Advisee& peer, const AdviceOrder& order, double runs)
      : peer_(peer), order_(order), appraiser_(peer, candidates_, order.space, runs) {
    proposal_.runs = rounded(runs);
  }

  Proposal run(const std::vector<Habit>& habits) && {
    for (const Habit& habit : habits) {
      enrol(habit, false);
    }
    best_ = appraiser_.appraised({});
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

  void enrol(const Habit& habit, bool is_called) {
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
      candidate.traffic = appraiser_.traffic_of(candidate, {}, documents);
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

  void consider(const Candidate& candidate) {
    if (candidate.variant.documents.empty()) {
      return;
    }
    or_remark(candidate.habit, [&] {
      Configuration wider{best_.rewritten, best_.linked};
      wider.rewritten.push_back(&candidate);
      Configuration chosen = appraiser_.appraised(wider);
      const std::string obstacle = chosen.obstacle;
      // What does not fit, or cannot be called from here, may stay behind edges (Figure 4).
      for (const QName& name : obstacle.empty() ? std::vector<QName>() : linkable_in(chosen)) {
        Configuration other = appraiser_.appraised({wider.rewritten, name});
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
          called[call.service].uses.push_back({*arguments, appraiser_.runs_of(call)});
        }
      }
    }
    for (auto& [service, habit] : called) {
      if (services_seen_.insert(service).second && services_seen_.size() <= most_candidates) {
        habit.request = {.text = Service::load(peer_.checkout, service).text, .service = service};
        const store::Hash key = key_of(habit.request);
        if (std::ranges::none_of(candidates_,
                                 [&key](const Candidate& it) { return it.variant.query == key; })) {
          enrol(habit, true);
        }
      }
    }
  }

  void describe() {
    proposal_.peer = peer_.name;
    proposal_.seconds = peer_.experience.workload.span().count();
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
      const LocalCopy& copy = advice.copies[document] = appraiser_.copy_of(document);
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
  std::deque<Candidate> candidates_;
  std::set<std::string> services_seen_;
  Appraiser appraiser_;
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
  std::vector<Habit> habits = peer.experience.workload.habits();
  habits.resize(std::min(habits.size(), most_candidates));
  const double runs = std::transform_reduce(habits.begin(), habits.end(), 0.0, std::plus(),
                                            std::mem_fn(&Habit::count));
  return Adviser(peer, order, runs).run(habits);
}

}  // namespace pando::active
