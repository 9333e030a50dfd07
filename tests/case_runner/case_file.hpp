#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

/// The text cases of tests/cases; docs/testing.md gives their format.
namespace pando::conformance {

struct TextCase {
  std::size_t line = 0;
  std::string query;
  std::optional<std::string> context_document;
  /// The lines of output, or the one line `error CODE`.
  std::vector<std::string> expected;
  std::vector<std::string> in_plan;
  std::vector<std::string> not_in_plan;
};

struct CaseFile {
  /// Throws, naming the line, if the file is not in the format.
  static CaseFile read(const std::string& path);

  std::string path;
  std::map<std::string, std::string> documents;
  std::map<std::string, std::string> resources;
  std::vector<TextCase> cases;
};

}  // namespace pando::conformance
