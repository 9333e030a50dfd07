#include "tests/conformance/tally.hpp"

#include <stdexcept>

#include <fmt/core.h>

namespace pando::conformance {
namespace {

/// Returns the total.
std::size_t print_counts(std::string_view title, const std::map<std::string, std::size_t>& counts) {
  if (!counts.empty()) {
    fmt::print("{}:\n", title);
  }
  std::size_t total = 0;
  for (const auto& [label, count] : counts) {
    fmt::print("{:7}  {}\n", count, label);
    total += count;
  }
  return total;
}

}  // namespace

bool Tally::run(const std::vector<Case>& cases, const Isolation& isolation) {
  if (cases.empty()) {
    throw std::runtime_error("there is no case to run");
  }
  const std::vector<Outcome> outcomes =
      run_isolated(cases.size(), isolation, [&](std::size_t index) { return cases[index].run(); });
  for (std::size_t index = 0; index < cases.size(); ++index) {
    add(cases[index], outcomes[index]);
  }
  print();
  return new_failures_ == 0 && mended_.empty();
}

void Tally::add(const Case& test, const Outcome& outcome) {
  const bool known = known_ && known_->contains(test.name);
  switch (outcome.status) {
    case Outcome::Status::passed: ++passed_; break;
    case Outcome::Status::skipped: ++skipped_by_reason_[outcome.detail]; break;
    case Outcome::Status::failed: add_failure(test, outcome, known); return;
  }
  if (known) {
    mended_.push_back(test.name);
  }
}

void Tally::add_failure(const Case& test, const Outcome& outcome, bool known) {
  ++failed_by_set_[test.set];
  if (!known) {
    ++new_failures_;
  }
  if (verbose_ || (known_ && !known)) {
    fmt::print("FAIL {} ({})\n{}\n  actual:   {}\n", test.name, test.set, test.describe(),
               outcome.detail);
  }
}

void Tally::print() const {
  const std::size_t skipped = print_counts("Not applicable, by dependency", skipped_by_reason_);
  const std::size_t failed = print_counts("Failed, by test set", failed_by_set_);
  for (const std::string& name : mended_) {
    fmt::print("{} no longer fails: take it off the list of known failures\n", name);
  }
  if (known_ && new_failures_ > 0) {
    fmt::print("{} of the failures are not on the list of known failures\n", new_failures_);
  }
  if (passed_ + failed > 0) {
    fmt::print("{:.2f}% of the applicable cases passed\n",
               100.0 * static_cast<double>(passed_) / static_cast<double>(passed_ + failed));
  }
  fmt::print("{}: {} passed, {} failed, {} skipped\n", suite_, passed_, failed, skipped);
}

}  // namespace pando::conformance
