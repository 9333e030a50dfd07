// Runs the W3C's XQuery Update Test Suite, whose format its XQUTSCatalog.xsd describes. A case is a
// series of states, each a query that sees the documents as the one before left them.

#include <algorithm>
#include <map>
#include <memory>

#include "tests/conformance/canonical_xml.hpp"
#include "tests/conformance/catalog_file.hpp"
#include "tests/conformance/suite.hpp"
#include "tests/conformance/xquts/workspace.hpp"
#include "xquery/formats/query_file.hpp"
#include "xquery/formats/serializer.hpp"
#include "xquery/model/unicode.hpp"
#include "xquery/model/uri.hpp"

namespace pando::conformance {
namespace {

struct Catalog {
  TableRef file;
  Node root;
  std::map<std::string, Node, std::less<>> sources;
  std::vector<std::string> disabled_rewrites;

  /// The `source` that an `input-file` or `input-URI` names.
  Node source_of(Node input) const { return sources.at(std::string(trim(input.value()))); }
  std::string uri_of(Node input) const {
    return resolve_uri(attribute(source_of(input), "FileName"), file->origin().base_uri);
  }
  /// A file of a state, under the folder that the root's attribute `offset` names.
  std::string path_of(Node state, std::string_view offset, std::string_view name) const {
    return referenced_path(root, fmt::format("{}{}{}", attribute(root, offset),
                                             attribute(state.parent(), "FilePath"), name));
  }
  ModuleText query_of(Node state) const {
    const std::string name = attribute(element(state, "query"), "name");
    return read_query_file(
        path_of(state, "XQueryQueryOffsetPath", name + attribute(root, "XQueryFileExtension")));
  }
};

bool is_offered(std::string_view feature) {
  return feature == "full-axis" || feature == "revalidation:skip";
}

std::optional<std::string> unmet_feature(Node group) {
  const Node dependencies = element(element(group, "GroupInfo"), "depends-on");
  for (const Node feature :
       dependencies ? elements(dependencies, "feature") : std::vector<Node>()) {
    const std::string name(trim(feature.value()));
    const bool needed = attribute(feature, "supported") != "false";
    if (needed != is_offered(name)) {
      return fmt::format("feature {}{}", name, needed ? "" : " absent");
    }
  }
  return std::nullopt;
}

std::optional<std::string> unmet_dependency(const Catalog& catalog, Node test_case) {
  for (Node group = test_case.parent(); group != catalog.root; group = group.parent()) {
    if (auto unmet = unmet_feature(group)) {
      return unmet;
    }
  }
  for (const Node state : elements(test_case, "state")) {
    for (const Node input : elements(state, "input-file")) {
      if (catalog.source_of(input).attribute({}, "schema")) {
        return "source typed by a schema";
      }
    }
  }
  return std::nullopt;
}

/// Runs a state's query, applies its updates, and returns its result, serialized.
std::string run_query(const Catalog& catalog, Node state, Workspace& workspace) {
  QueryText text{.main = catalog.query_of(state), .disabled_rewrites = catalog.disabled_rewrites};
  Settings settings;
  const auto bind = [&](Node input, Item value) {
    text.variables.emplace_back(attribute(input, "variable"));
    settings.variables.emplace_back(text.variables.back(), std::move(value));
  };
  for (const Node input : elements(state, "input-file")) {
    bind(input, root_of(workspace.open(catalog.uri_of(input))));
  }
  for (const Node input : elements(state, "input-URI")) {
    bind(input, Item::string(catalog.uri_of(input)));
  }
  const Query query = Query::compile(std::move(text));
  Evaluation evaluation(query, workspace, std::move(settings));
  std::string result = serialize(evaluation.run());
  workspace.apply(evaluation.changes());
  return result;
}

Outcome judge_error(Node state, const Error& error) {
  const bool expected = std::ranges::any_of(elements(state, "expected-error"), [&](Node code) {
    return code.value() == "*" || code.value() == error.code().local();
  });
  return expected ? Outcome::pass()
                  : Outcome::fail(fmt::format("{}: {}", error.code().local(), error.message()));
}

Outcome judge_result(const Catalog& catalog, Node state, const std::string& result) {
  const std::vector<Node> outputs = elements(state, "output-file");
  if (outputs.empty() && !element(state, "expected-error")) {
    return Outcome::pass();
  }
  std::string expected = "an error";
  for (const Node output : outputs) {
    expected = read_text(catalog.path_of(state, "ResultOffsetPath", output.value()));
    if (same_xml(result, expected)) {
      return Outcome::pass();
    }
  }
  return Outcome::fail(fmt::format("gave {} for {}", one_line(result), one_line(expected)));
}

Outcome run_state(const Catalog& catalog, Node state, Workspace& workspace) {
  std::string result;
  try {
    result = run_query(catalog, state, workspace);
  } catch (const Error& error) {
    return judge_error(state, error);
  }
  return judge_result(catalog, state, result);
}

Outcome run_case(const Catalog& catalog, Node test_case) {
  if (const auto unmet = unmet_dependency(catalog, test_case)) {
    return Outcome::skip(*unmet);
  }
  Workspace workspace;
  for (const Node state : elements(test_case, "state")) {
    if (Outcome outcome = run_state(catalog, state, workspace);
        outcome.status != Outcome::Status::passed) {
      return outcome;
    }
  }
  return Outcome::pass();
}

std::string describe_case(const Catalog& catalog, Node test_case) {
  std::string description;
  for (const Node state : elements(test_case, "state")) {
    description += description.empty() ? "" : "\n";
    description += "  query:    " + catalog.query_of(state).file;
    for (const Node code : elements(state, "expected-error")) {
      description += fmt::format("\n  expected: error {}", code.value());
    }
  }
  return description;
}

void add_cases(const std::shared_ptr<const Catalog>& catalog, Node group, const RunOptions& options,
               std::vector<Case>& cases) {
  const std::string set = attribute(group, "name");
  for (const Node test_case : elements(group, "test-case")) {
    const std::string name = attribute(test_case, "name");
    if (options.selects_set(set) && options.selects_case(name)) {
      cases.push_back({.set = set,
                       .name = name,
                       .describe = [=] { return describe_case(*catalog, test_case); },
                       .run = [=] { return run_case(*catalog, test_case); }});
    }
  }
  for (const Node inner : elements(group, "test-group")) {
    add_cases(catalog, inner, options, cases);
  }
}

std::vector<Case> load_cases(const RunOptions& options) {
  const auto catalog = std::make_shared<Catalog>();
  catalog->file = read_catalog_file(options.catalog);
  catalog->root = element(root_of(catalog->file));
  catalog->disabled_rewrites = options.disabled_rewrites;
  for (const Node source : elements(element(catalog->root, "sources"), "source")) {
    catalog->sources[attribute(source, "ID")] = source;
  }
  std::vector<Case> cases;
  add_cases(catalog, catalog->root, options, cases);
  return cases;
}

}  // namespace
}  // namespace pando::conformance

int main(int argc, char** argv) {
  using namespace pando::conformance;
  return run_suite({"xquts", "xquts/XQUTSCatalog.xml", load_cases}, argc, argv);
}
