#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "tests/conformance/isolation.hpp"

namespace pando::conformance {

/// What the command line of a runner asks for.
struct RunOptions {
  /// Whether `--set` selects this test set.
  bool selects_set(const std::string& name) const;
  /// Whether `--case` selects this case.
  bool selects_case(const std::string& name) const;

  std::string catalog;
  std::vector<std::string> sets;
  std::vector<std::string> cases;
  bool verbose = false;
  /// For `QueryText::disabled_rewrites`.
  std::vector<std::string> disabled_rewrites;
  std::string known_failures;
  Isolation isolation;
};

/// One case of a suite.
struct Case {
  std::string set;
  std::string name;
  /// What `-v` shows of a failure before its outcome, such as the query and what was expected.
  std::function<std::string()> describe;
  /// Called in a worker process.
  std::function<Outcome()> run;
};

struct Suite {
  /// As the tally and the list of known failures call it.
  std::string name;
  /// Relative to PANDO_DATA.
  std::string default_catalog;
  /// The cases of the catalog that the options select.
  std::function<std::vector<Case>(const RunOptions&)> load;
};

/// The whole of a runner's `main`: reads the command line, runs the cases and prints the tally.
/// The exit status is 1 for a failure that is not known, 2 for wrong usage, and 77, which tells
/// CTest of a skip, when no catalog was named and PANDO_DATA has none.
int run_suite(const Suite& suite, int argc, char** argv);

/// Text as part of one line of a report.
std::string one_line(std::string_view text, std::size_t limit = 300);

}  // namespace pando::conformance
