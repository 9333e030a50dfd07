// Runs the W3C's QT3 test suite, whose format its catalog-schema.xsd describes.

#include <map>
#include <memory>

#include "tests/conformance/catalog_file.hpp"
#include "tests/conformance/qt3/assertions.hpp"
#include "tests/conformance/qt3/dependencies.hpp"
#include "tests/conformance/suite.hpp"
#include "xquery/model/collation.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::conformance {
namespace {

/// What the cases of one test set share.
struct TestSet {
  std::vector<TableRef> files;
  std::map<std::string, Node> environments;
  std::optional<std::string> unmet_dependency;
  std::vector<std::string> disabled_rewrites;

  /// Adds the catalog or the set's own file, and returns its outermost element.
  Node add_file(const std::string& path) {
    const Node root = element(root_of(files.emplace_back(read_catalog_file(path))));
    for (const Node environment : elements(root, "environment")) {
      environments[attribute(environment, "name")] = environment;
    }
    return root;
  }

  Node environment_of(Node test_case) const {
    const Node own = element(test_case, "environment");
    if (!own || !own.attribute({}, "ref")) {
      return own;
    }
    const auto named = environments.find(attribute(own, "ref"));
    if (named == environments.end()) {
      throw std::runtime_error("the suite lacks the environment " + attribute(own, "ref"));
    }
    return named->second;
  }
};

Node assertion_of(Node test_case) {
  return element(element(test_case, "result"));
}

Outcome run_case(const TestSet& set, Node test_case) {
  if (const auto unmet =
          set.unmet_dependency ? set.unmet_dependency : unmet_dependency(test_case)) {
    return Outcome::skip(*unmet);
  }
  Environment environment(test_case, set.environment_of(test_case), set.disabled_rewrites);
  return run_and_judge(environment, assertion_of(test_case));
}

std::string describe_case(Node test_case) {
  const Node test = element(test_case, "test");
  return fmt::format("  query:    {}{}\n  expected: {}", attribute(test, "file"),
                     one_line(collapse_whitespace(test.value()), 500),
                     one_line(describe_assertion(assertion_of(test_case)), 500));
}

void add_cases(const TestSet& catalog, Node entry, const RunOptions& options,
               std::vector<Case>& cases) {
  const auto set = std::make_shared<TestSet>(catalog);
  const Node root = set->add_file(referenced_path(entry, attribute(entry, "file")));
  set->unmet_dependency = unmet_dependency(root);
  for (const Node test_case : elements(root, "test-case")) {
    if (const std::string name = attribute(test_case, "name"); options.selects_case(name)) {
      cases.push_back({.set = attribute(entry, "name"),
                       .name = name,
                       .describe = [test_case] { return describe_case(test_case); },
                       .run = [set, test_case] { return run_case(*set, test_case); }});
    }
  }
}

std::vector<Case> load_cases(const RunOptions& options) {
  TestSet catalog{.disabled_rewrites = options.disabled_rewrites};
  std::vector<Case> cases;
  for (const Node entry : elements(catalog.add_file(options.catalog), "test-set")) {
    if (options.selects_set(attribute(entry, "name"))) {
      add_cases(catalog, entry, options, cases);
    }
  }
  return cases;
}

}  // namespace
}  // namespace pando::conformance

int main(int argc, char** argv) {
  using namespace pando::conformance;
  pando::register_collation_alias("http://www.w3.org/2010/09/qt-fots-catalog/collation/caseblind",
                                  "http://www.w3.org/2013/collation/UCA?strength=secondary");
  return run_suite({"qt3", "qt3/catalog.xml", load_cases}, argc, argv);
}
