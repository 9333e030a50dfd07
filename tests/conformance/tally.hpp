#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "tests/conformance/suite.hpp"

namespace pando::conformance {

/// Counts the outcomes of a run, and prints them to standard output.
class Tally {
public:
  Tally(std::string suite, bool verbose) : suite_(std::move(suite)), verbose_(verbose) {}

  /// Makes these cases, and no others, the ones that should fail.
  void expect_failures(std::set<std::string> names) { known_ = std::move(names); }

  /// Runs the cases and reports on them, ending with `SUITE: N passed, N failed, N skipped`.
  /// Returns whether all ended as they should.
  bool run(const std::vector<Case>& cases, const Isolation& isolation);

private:
  void add(const Case& test, const Outcome& outcome);
  void print() const;
  void add_failure(const Case& test, const Outcome& outcome, bool known);

  std::string suite_;
  bool verbose_;
  std::optional<std::set<std::string>> known_;

  std::size_t passed_ = 0;
  std::size_t new_failures_ = 0;
  std::map<std::string, std::size_t> failed_by_set_;
  std::map<std::string, std::size_t> skipped_by_reason_;
  std::vector<std::string> mended_;
};

}  // namespace pando::conformance
