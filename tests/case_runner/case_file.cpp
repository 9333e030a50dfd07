#include "tests/case_runner/case_file.hpp"

#include <sstream>
#include <stdexcept>
#include <utility>

#include <fmt/core.h>

#include "tests/conformance/catalog_file.hpp"

namespace pando::conformance {
namespace {

/// Removes `prefix` from the line if it is there.
bool take(std::string_view& line, std::string_view prefix) {
  if (!line.starts_with(prefix)) {
    return false;
  }
  line.remove_prefix(prefix.size());
  return true;
}

class CaseFileParser {
public:
  explicit CaseFileParser(const std::string& path) : file_{.path = path} {}

  CaseFile parse() && {
    std::istringstream lines(read_bytes(file_.path));
    for (std::string line; std::getline(lines, line);) {
      ++line_number_;
      add_line(line);
    }
    end_case();
    return std::move(file_);
  }

private:
  [[noreturn]] void refuse(std::string_view why) const {
    throw std::runtime_error(fmt::format("{}:{}: {}", file_.path, line_number_, why));
  }

  void add_line(std::string_view line) {
    if (line.empty()) {
      end_case();
    } else if (open_.query.empty()) {
      add_line_between_cases(line);
    } else if (!add_expectation(line)) {
      continue_query(line);
    }
  }

  void add_line_between_cases(std::string_view line) {
    if (take(line, "document /")) {
      define(file_.documents, line);
    } else if (take(line, "resource /")) {
      define(file_.resources, line);
    } else if (take(line, "context /")) {
      context_ = fmt::format("/{}", line);
    } else if (line == "no context") {
      context_.reset();
    } else if (line.starts_with("=>")) {
      refuse("a result with no query");
    } else if (!line.starts_with('#')) {
      open_ = {.line = line_number_, .query = std::string(line), .context_document = context_};
    }
  }

  void define(std::map<std::string, std::string>& definitions, std::string_view line) const {
    const std::size_t space = line.find(' ');
    if (space == std::string_view::npos) {
      refuse("expected a name and its content");
    }
    const std::string name = fmt::format("/{}", line.substr(0, space));
    if (!definitions.emplace(name, line.substr(space + 1)).second) {
      refuse(name + " is defined twice");
    }
  }

  bool add_expectation(std::string_view line) {
    if (line == "=>") {
      open_.expected.emplace_back();
    } else if (take(line, "=> ")) {
      open_.expected.emplace_back(line);
    } else if (take(line, "plan: ")) {
      open_.in_plan.emplace_back(line);
    } else if (take(line, "no plan: ")) {
      open_.not_in_plan.emplace_back(line);
    } else {
      return false;
    }
    return true;
  }

  void continue_query(std::string_view line) {
    if (!open_.expected.empty()) {
      refuse("a blank line must follow a result");
    }
    open_.query += '\n';
    open_.query += line;
  }

  void end_case() {
    if (open_.query.empty()) {
      return;
    }
    if (open_.expected.empty()) {
      refuse("a query with no result");
    }
    file_.cases.push_back(std::exchange(open_, {}));
  }

  CaseFile file_;
  std::size_t line_number_ = 0;
  std::optional<std::string> context_;
  TextCase open_;
};

}  // namespace

CaseFile CaseFile::read(const std::string& path) {
  return CaseFileParser(path).parse();
}

}  // namespace pando::conformance
