#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace pando::conformance {

/// How one case ended.
struct Outcome {
  enum class Status : std::uint8_t { passed, failed, skipped };

  static Outcome pass() { return {Status::passed, {}}; }
  static Outcome fail(std::string why) { return {Status::failed, std::move(why)}; }
  /// `dependency` is what the case declares and Pando does not offer; the tally groups by it.
  static Outcome skip(std::string dependency) { return {Status::skipped, std::move(dependency)}; }

  Status status = Status::failed;
  std::string detail;
};

struct Isolation {
  /// 0 for one a core.
  unsigned workers = 0;
  /// For each case. It counts processor time, so that a busy machine fails nothing; a case that
  /// blocks is ended after several times as long on the clock.
  std::chrono::seconds time_limit{30};
};

/// Runs cases 0 to `count` - 1 in forked workers, each on a QueryThread. A case that crashes, hangs
/// or throws has failed, and the run goes on. A worker runs many cases, so what `run_case` caches
/// serves the later ones. The caller must have no other threads.
std::vector<Outcome> run_isolated(std::size_t count, const Isolation& isolation,
                                  const std::function<Outcome(std::size_t)>& run_case);

}  // namespace pando::conformance
