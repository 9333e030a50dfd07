#include "xquery/syntax/setup_parser.hpp"

#include <algorithm>

#include "xquery/model/ascii.hpp"
#include "xquery/model/collation.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/unicode.hpp"
#include "xquery/model/uri.hpp"
#include "xquery/syntax/decimal_format.hpp"

namespace pando::syntax {
namespace {

/// XML's EncName.
bool is_encoding_name(std::string_view name) {
  return !name.empty() && is_ascii_letter(name[0]) && std::ranges::all_of(name, [](char c) {
    return is_ascii_letter(c) || is_digit(c) || c == '.' || c == '_' || c == '-';
  });
}

bool is_xml_namespace(std::string_view uri) {
  return uri == ns::xml || uri == ns::xmlns;
}

}  // namespace

void SetupParser::parse() {
  if (in_.at("xquery", "version") || in_.at("xquery", "encoding")) {
    version_declaration();
  }
  if (in_.at("module", "namespace")) {
    module_declaration();
  }
  while (at_declaration()) {
    at_ = in_.peek().at;
    if (in_.accept("import", "schema")) {
      schema_import();
    } else if (in_.accept("import", "module")) {
      module_import();
    } else {
      declaration();
    }
    in_.expect(";");
  }
  resolve_collation();
}

bool SetupParser::at_declaration() {
  return in_.at("import", "module") || in_.at("import", "schema") ||
         (in_.at("declare") &&
          in_.after(in_.peek())
              .is_one_of({"namespace", "default", "boundary-space", "base-uri", "construction",
                          "ordering", "copy-namespaces", "decimal-format", "revalidation"}));
}

/// Queries of the earlier versions are run by the rules of 3.1.
void SetupParser::version_declaration() {
  at_ = in_.take().at;
  if (in_.accept("version")) {
    const std::string version = in_.take_string("a version in quotes");
    if (version != "1.0" && version != "3.0" && version != "3.1") {
      in_.raise_at(at_, Error("XQST0031", fmt::format("XQuery version '{}' is not supported",
                                                      excerpt(version))));
    }
  }
  if (in_.accept("encoding")) {
    const std::string encoding = in_.take_string("an encoding in quotes");
    if (!is_encoding_name(encoding)) {
      in_.reject(at_, "XQST0087", "'{}' is not the name of an encoding", excerpt(encoding));
    }
  }
  in_.expect(";");
}

void SetupParser::module_declaration() {
  at_ = in_.take().at;
  in_.expect("namespace");
  const std::string bound = prefix();
  module_.target_namespace = target_namespace();
  bind(bound, module_.target_namespace);
  in_.expect(";");
}

void SetupParser::declaration() {
  in_.expect("declare");
  const Token word = in_.take();
  if (word.is("namespace")) {
    const std::string bound = prefix();
    bind(bound, in_.take_uri());
  } else if (word.is("default")) {
    default_declaration();
  } else if (word.is("boundary-space")) {
    once(word.text, "XQST0068");
    defaults_.preserve_boundary_space = in_.choose("preserve", "strip");
  } else if (word.is("base-uri")) {
    once(word.text, "XQST0032");
    statics_.base_uri = resolve_uri(in_.take_uri(), statics_.base_uri);
  } else if (word.is("construction")) {
    once(word.text, "XQST0067");
    statics_.construction_preserve = in_.choose("preserve", "strip");
  } else if (word.is("ordering")) {
    once(word.text, "XQST0065");
    in_.choose("ordered", "unordered");
  } else if (word.is("copy-namespaces")) {
    once(word.text, "XQST0055");
    statics_.copy_namespaces_preserve = in_.choose("preserve", "no-preserve");
    in_.expect(",");
    statics_.copy_namespaces_inherit = in_.choose("inherit", "no-inherit");
  } else if (word.is("decimal-format")) {
    decimal_format(names_.name("the name of a decimal format", {}));
  } else {
    revalidation();
  }
}

void SetupParser::default_declaration() {
  if (in_.at("element") || in_.at("function")) {
    default_namespace();
  } else if (in_.accept("collation")) {
    once("default collation", "XQST0038");
    collation_at_ = in_.peek().at;
    collation_uri_ = in_.take_uri();
  } else if (in_.accept("order")) {
    once("default order", "XQST0069");
    in_.expect("empty");
    defaults_.empty_greatest = in_.choose("greatest", "least");
  } else if (in_.accept("decimal-format")) {
    decimal_format({});
  } else {
    in_.expected("'element', 'function', 'collation', 'order' or 'decimal-format'");
  }
}

void SetupParser::default_namespace() {
  const bool for_elements = in_.choose("element", "function");
  in_.expect("namespace");
  once(for_elements ? "default element namespace" : "default function namespace", "XQST0066");
  std::string uri = in_.take_uri();
  if (is_xml_namespace(uri)) {
    in_.reject(at_, "XQST0070", "{} cannot be a default namespace", uri);
  }
  if (for_elements) {
    statics_.namespaces.push_back({"", std::move(uri)});
  } else {
    names_.set_function_namespace(std::move(uri));
  }
}

void SetupParser::decimal_format(QName name) {
  if (!decimal_formats_.insert(name).second) {
    in_.reject(at_, "XQST0111", "this decimal format is already declared");
  }
  statics_.decimal_formats.push_back(parse_decimal_format(in_, std::move(name)));
}

void SetupParser::revalidation() {
  once("revalidation", "XUST0003");
  if (in_.accept("skip")) {
    return;
  }
  in_.choose("strict", "lax");
  in_.reject(at_, "XUST0026", "only 'declare revalidation skip' is supported");
}

void SetupParser::schema_import() {
  in_.reject(at_, "XQST0009", "schema import is not supported");
  if (in_.accept("namespace")) {
    prefix();
  } else if (in_.accept("default")) {
    in_.expect("element");
    in_.expect("namespace");
  }
  in_.take_uri();
  hints();
}

void SetupParser::module_import() {
  const std::string bound = in_.accept("namespace") ? prefix() : "";
  const std::string uri = target_namespace();
  if (!imported_.insert(uri).second) {
    in_.reject(at_, "XQST0047", "the namespace '{}' is imported twice", excerpt(uri));
  }
  if (!bound.empty()) {
    bind(bound, uri);
  }
  module_.imports.push_back({uri, hints(), {index_, at_}});
}

std::vector<std::string> SetupParser::hints() {
  std::vector<std::string> uris;
  if (in_.accept("at")) {
    do {
      uris.push_back(in_.take_uri());
    } while (in_.accept(","));
  }
  return uris;
}

std::string SetupParser::target_namespace() {
  std::string uri = in_.take_uri();
  if (uri.empty()) {
    in_.raise_at(at_, Error("XQST0088", "the namespace of a module cannot be empty"));
  }
  return uri;
}

/// `prefix =`.
std::string SetupParser::prefix() {
  std::string name(in_.take_ncname("a prefix"));
  in_.expect("=");
  return name;
}

void SetupParser::bind(const std::string& prefix, const std::string& uri) {
  if (prefix == "xml" || prefix == "xmlns" || is_xml_namespace(uri)) {
    in_.reject(at_, "XQST0070", "the prefixes xml and xmlns, and their URIs, are reserved");
  }
  if (!prefixes_.insert(prefix).second) {
    in_.reject(at_, "XQST0033", "the prefix '{}' is declared twice", excerpt(prefix));
  }
  if (prefixes_.size() > limits::query_nesting) {
    in_.raise_at(at_, Error("XPDY0130", fmt::format("a prolog may declare at most {} prefixes",
                                                    limits::query_nesting)));
  }
  std::erase_if(statics_.namespaces,
                [&](const NamespaceBinding& binding) { return binding.prefix == prefix; });
  if (!uri.empty()) {
    statics_.namespaces.push_back({prefix, uri});
  }
}

void SetupParser::once(std::string_view setting, const char* code) {
  if (!settings_.insert(setting).second) {
    in_.reject(at_, code, "a prolog may hold only one 'declare {}'", setting);
  }
}

void SetupParser::resolve_collation() {
  if (!collation_uri_) {
    return;
  }
  try {
    statics_.default_collation = find_collation(*collation_uri_, statics_.base_uri, "XQST0038");
  } catch (const Error& error) {
    in_.raise_at(collation_at_, error);
  }
}

}  // namespace pando::syntax
