#pragma once

#include <list>
#include <string>
#include <vector>

#include "tests/conformance/qt3/suite_source.hpp"
#include "xquery/query.hpp"

namespace pando::conformance {

/// The context in which one QT3 case runs. The values that it gives are valid while it lives.
class Environment {
public:
  using Variables = std::vector<std::pair<QName, Sequence>>;

  /// `definition` is the case's `environment` with any `ref` followed, or "no node".
  Environment(Node test_case, Node definition, std::vector<std::string> disabled_rewrites);

  /// The case's own query.
  Query compile_test() const;
  Sequence run_test(const Query& query);

  /// An expression of the catalog, such as a parameter's value or an assertion.
  Sequence evaluate(const std::string& expression, Variables variables = {});

private:
  /// Keeps a result's items valid.
  struct Run {
    Run(Query compiled, Source& source, Settings settings)
        : query(std::move(compiled)), evaluation(query, source, std::move(settings)) {}
    Query query;
    Evaluation evaluation;
  };

  void add_static(Node part);
  void add_dynamic(Node part);
  void add_source(Node source);
  void add_parameter(Node parameter);
  Item document(const std::string& name);
  std::vector<ModuleText> load_modules(const std::string& target_namespace,
                                       const std::vector<std::string>& hints) const;

  Node test_case_;
  SuiteSource source_;
  std::list<Run> runs_;
  std::vector<TableRef> documents_;

  QueryText text_;
  /// Declarations for the parts of the static context that only a prolog can set.
  std::string prolog_;
  Settings settings_;
};

/// The text of a case's query.
ModuleText test_text(Node test_case);

}  // namespace pando::conformance
