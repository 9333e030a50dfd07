#pragma once

#include <cmath>
#include <deque>
#include <random>

#include "index/active/advice/adviser.hpp"
#include "index/active/advice/draft.hpp"

namespace pando::active {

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

/// Works out what configurations would cost a peer, by trying them out.
class Appraiser {
public:
  /// The workload has had `runs` of these candidates, to which more may be added.
  Appraiser(const Advisee& peer, const std::deque<Candidate>& candidates, std::uint64_t space,
            double runs)
      : peer_(peer),
        candidates_(candidates),
        space_(space),
        runs_(runs),
        seconds_(peer.experience.workload.span().count()) {}

  /// With the rest filled in from its `rewritten` and `linked`.
  Configuration appraised(Configuration it);
  /// Of all its runs. It adds the documents that they read.
  double traffic_of(const Candidate& candidate, const Detour& detour,
                    std::set<std::string>& documents) const;
  /// In the time of the workload. One on demand may run for each query.
  double runs_of(const Call& call) const;
  /// Each advice has names of its own, so that a running query never finds a copy narrower than the
  /// one it was rewritten for.
  LocalCopy copy_of(const std::string& document);

private:
  Configuration billed(Configuration it, const Detour& detour, double call_traffic) const;
  double look_up_bytes(const std::string& name) const;
  const Original& original(const std::string& document);

  const Advisee& peer_;
  const std::deque<Candidate>& candidates_;
  std::uint64_t space_;
  double runs_;
  double seconds_;
  std::uint32_t generation_ = std::random_device()();
  std::map<std::string, Original> originals_;
};

/// Nothing for a call of a URL, or with a parameter that is no plain text.
std::optional<Arguments> arguments_of(const Call& call);

inline std::uint64_t rounded(double bytes) {
  return static_cast<std::uint64_t>(std::llround(bytes));
}

}  // namespace pando::active
