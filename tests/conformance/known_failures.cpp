#include "tests/conformance/known_failures.hpp"

#include <fstream>
#include <sstream>
#include <stdexcept>

#include <fmt/core.h>

namespace pando::conformance {

std::set<std::string> read_known_failures(const std::string& path, std::string_view suite) {
  std::ifstream file(path);
  if (!file) {
    throw std::runtime_error(fmt::format("cannot read {}", path));
  }
  std::set<std::string> names;
  std::string line;
  for (int number = 1; std::getline(file, line); ++number) {
    if (line.empty() || line.starts_with('#')) {
      continue;
    }
    std::string listed_suite;
    std::string name;
    std::string reason;
    if (!(std::istringstream(line) >> listed_suite >> name >> reason)) {
      throw std::runtime_error(fmt::format("{}:{}: expected SUITE CASE REASON", path, number));
    }
    if (listed_suite == suite) {
      names.insert(name);
    }
  }
  return names;
}

}  // namespace pando::conformance
