#include "tests/conformance/qt3/environment.hpp"

#include <algorithm>

#include "tests/conformance/catalog_file.hpp"
#include "xquery/formats/file_uri.hpp"
#include "xquery/formats/query_file.hpp"
#include "xquery/model/unicode.hpp"

namespace pando::conformance {
namespace {

/// Several workers run at once, and no case needs more.
constexpr std::size_t memory_limit = std::size_t{1} << 30;

/// A name in an attribute of the catalog, where no prefix means no namespace.
QName qname_in(Node element, std::string_view lexical) {
  const LexicalName name = split_qname(lexical);
  if (name.prefix.empty()) {
    return QName(name.local);
  }
  return {element.namespace_for(name.prefix).value_or(""), name.local, name.prefix};
}

std::string string_literal(std::string_view text) {
  std::string literal = "\"";
  for (const char& c : text) {
    literal += c == '"' ? "&quot;" : c == '&' ? "&amp;" : std::string_view(&c, 1);
  }
  return literal + '"';
}

/// The catalog's expressions are XPath, whose string literals have no references or line ends.
std::string as_xquery(std::string_view xpath) {
  std::string xquery;
  for (const char& c : xpath) {
    xquery += c == '&' ? "&amp;" : c == '\r' ? "&#13;" : std::string_view(&c, 1);
  }
  return xquery;
}

std::string declare_decimal_format(Node format) {
  const std::string name = attribute(format, "name");
  std::string declaration = name.empty()
                                ? "declare default decimal-format"
                                : "declare decimal-format " + qname_in(format, name).expanded();
  for (const Node property : format.attributes()) {
    if (property.name().local() != "name") {
      declaration +=
          fmt::format(" {}={}", property.name().local(), string_literal(property.value()));
    }
  }
  return declaration + "; ";
}

/// The import of a library, made from the library's own `module namespace PREFIX = "URI";`.
std::string import_library(Node library) {
  const ModuleText module =
      read_query_file(referenced_path(library, attribute(library, "xquery-location")));
  const std::string declaration = module.text.substr(module.text.find("module namespace"));
  return fmt::format("import {} at {}; ", declaration.substr(0, declaration.find(';')),
                     string_literal(module.uri));
}

ModuleText module_text(Node module) {
  ModuleText text = read_query_file(referenced_path(module, attribute(module, "file")));
  if (module.attribute({}, "location")) {
    text.uri = absolute_uri(module, "location");
  }
  return text;
}

}  // namespace

ModuleText test_text(Node test_case) {
  const Node test = element(test_case, "test");
  if (test.attribute({}, "file")) {
    return read_query_file(referenced_path(test, attribute(test, "file")));
  }
  return {.text = std::string(test.value()), .uri = test.table->origin().base_uri};
}

Environment::Environment(Node test_case, Node definition,
                         std::vector<std::string> disabled_rewrites)
    : test_case_(test_case) {
  text_.main = test_text(test_case);
  text_.disabled_rewrites = std::move(disabled_rewrites);
  settings_.memory_limit = memory_limit;
  const std::vector<Node> parts = definition ? elements(definition) : std::vector<Node>();
  for (const Node part : parts) {
    add_static(part);
  }
  for (const Node part : parts) {
    add_dynamic(part);
  }
}

void Environment::add_static(Node part) {
  const std::string_view kind = part.name().local();
  const std::string uri = attribute(part, "uri");
  if (kind == "namespace") {
    text_.namespaces.push_back({attribute(part, "prefix"), uri});
  } else if (kind == "static-base-uri") {
    text_.main.uri = uri == "#UNDEFINED" ? "" : uri;
  } else if (kind == "collation" && attribute(part, "default") == "true") {
    prolog_ += fmt::format("declare default collation {}; ", string_literal(uri));
  } else if (kind == "decimal-format") {
    prolog_ += declare_decimal_format(part);
  } else if (kind == "function-library") {
    prolog_ += import_library(part);
  } else if (kind == "resource") {
    source_.add_resource(part);
  } else if (kind == "collection") {
    source_.add_collection(part);
  } else if (kind == "source") {
    add_source(part);
  }
}

void Environment::add_dynamic(Node part) {
  const std::string_view kind = part.name().local();
  if (kind == "param") {
    add_parameter(part);
  } else if (kind == "context-item") {
    settings_.context_item = evaluate(attribute(part, "select")).front();
  }
}

void Environment::add_source(Node source) {
  const std::string name = source_.add_document(source);
  const std::string role = attribute(source, "role");
  if (role == ".") {
    settings_.context_item = document(name);
  } else if (role.starts_with('$')) {
    text_.variables.push_back(qname_in(source, role.substr(1)));
    settings_.variables.emplace_back(text_.variables.back(), document(name));
  }
}

void Environment::add_parameter(Node parameter) {
  const QName name = qname_in(parameter, attribute(parameter, "name"));
  if (attribute(parameter, "declared") != "true") {
    text_.variables.push_back(name);
  }
  const std::string select = attribute(parameter, "select");
  const std::string type = attribute(parameter, "as");
  if (parameter.attribute({}, "source")) {
    const std::string path = referenced_path(parameter, attribute(parameter, "source"));
    settings_.variables.emplace_back(name, document(absolute_file_uri(path)));
  } else if (!select.empty()) {
    settings_.variables.emplace_back(
        name, evaluate(type.empty() ? select : fmt::format("({}) treat as {}", select, type)));
  }
}

Item Environment::document(const std::string& name) {
  return root_of(documents_.emplace_back(source_.open(name)));
}

std::vector<ModuleText> Environment::load_modules(const std::string& target_namespace,
                                                  const std::vector<std::string>& hints) const {
  std::vector<ModuleText> found;
  for (const Node module : elements(test_case_, "module")) {
    const std::string location = absolute_uri(module, "location");
    const bool located =
        hints.empty() || location.empty() || std::ranges::count(hints, location) > 0;
    if (attribute(module, "uri") == target_namespace && located) {
      found.push_back(module_text(module));
    }
  }
  return found.empty() ? file_module_loader()(target_namespace, hints) : found;
}

Query Environment::compile_test() const {
  QueryText text = text_;
  text.main.text.insert(0, prolog_);
  return Query::compile(std::move(text), [this](const auto& target_namespace, const auto& hints) {
    return load_modules(target_namespace, hints);
  });
}

Sequence Environment::run_test(const Query& query) {
  return runs_.emplace_back(query, source_, settings_).evaluation.run();
}

Sequence Environment::evaluate(const std::string& expression, Variables variables) {
  QueryText text{.main = {.text = as_xquery(expression), .uri = text_.main.uri},
                 .namespaces = text_.namespaces,
                 .disabled_rewrites = {"all"}};
  for (const auto& variable : variables) {
    text.variables.push_back(variable.first);
  }
  Settings settings{.variables = std::move(variables), .now = settings_.now};
  return runs_.emplace_back(Query::compile(std::move(text)), source_, std::move(settings))
      .evaluation.run();
}

}  // namespace pando::conformance
