#include "xquery/syntax/name_parser.hpp"

namespace pando::syntax {
namespace {

NamespaceBinding binding(std::string_view prefix, std::string_view uri) {
  return {std::string(prefix), std::string(uri)};
}

std::string_view after_brace(const Token& token) {
  return token.text.substr(token.text.find('}') + 1);
}

}  // namespace

const std::vector<NamespaceBinding>& predeclared_namespaces() {
  static const std::vector<NamespaceBinding> bindings = {
      binding("xml", ns::xml),       binding("xs", ns::xs),       binding("xsi", ns::xsi),
      binding("fn", ns::fn),         binding("local", ns::local), binding("math", ns::math),
      binding("map", ns::map),       binding("array", ns::array), binding("err", ns::err),
      binding("output", ns::output), binding("pando", ns::pando), binding("ts", ns::series),
      binding("ax", ns::active),
  };
  return bindings;
}

bool is_reserved_namespace(std::string_view uri) {
  return uri == ns::xml || uri == ns::xs || uri == ns::xsi || uri == ns::fn || uri == ns::math ||
         uri == ns::map || uri == ns::array || uri == ns::xquery;
}

QName NameParser::resolve(const Token& name, std::string_view default_uri) {
  if (name.kind == Token::Kind::ncname) {
    return {default_uri, name.text};
  }
  if (name.kind == Token::Kind::braced_name) {
    return {braced_uri(name), after_brace(name)};
  }
  const std::string_view prefix = name.text.substr(0, name.text.find(':'));
  return {uri_of_prefix(prefix, name.at), name.text.substr(prefix.size() + 1), prefix};
}

QName NameParser::name(std::string_view what, std::string_view default_uri) {
  return resolve(in_.take_name(what), default_uri);
}

QName NameParser::function_name() {
  const Token& word = in_.peek();
  if (word.is_one_of({"array", "attribute", "comment", "document-node", "element", "empty-sequence",
                      "function", "if", "item", "map", "namespace-node", "node",
                      "processing-instruction", "schema-attribute", "schema-element", "switch",
                      "text", "typeswitch"})) {
    in_.fail(word.at, fmt::format("'{}' cannot stand here: it is a keyword, not a function's name",
                                  word.text));
  }
  return name("a function name", function_namespace_);
}

QName NameParser::variable_name() {
  if (!in_.accept("$")) {
    in_.expected("a variable such as $x");
  }
  return name("a variable name", {});
}

NameTest NameParser::name_test(std::string_view default_uri) {
  if (in_.accept("*")) {
    return {};
  }
  if (in_.peek().kind != Token::Kind::wildcard) {
    const QName exact = name("a name or '*'", default_uri);
    return {std::string(exact.uri()), std::string(exact.local())};
  }
  const Token wildcard = in_.take();
  if (wildcard.text.starts_with("*:")) {
    return {.local = std::string(wildcard.text.substr(2))};
  }
  if (wildcard.text.starts_with("Q{")) {
    return {.uri = braced_uri(wildcard)};
  }
  const std::string_view prefix = wildcard.text.substr(0, wildcard.text.find(':'));
  return {.uri = std::string(uri_of_prefix(prefix, wildcard.at))};
}

std::string_view NameParser::uri_of_prefix(std::string_view prefix, Offset at) {
  const std::string_view uri = statics_->namespace_for(prefix).value_or("");
  if (uri.empty()) {
    in_.reject(at, "XPST0081", "the prefix '{}' is not bound to a namespace", excerpt(prefix));
  }
  return uri;
}

std::string NameParser::braced_uri(const Token& token) {
  std::string uri = in_.braced_uri(token);
  if (uri == ns::xmlns) {
    in_.reject(token.at, "XQST0070", "no name can be in the namespace {}", uri);
  }
  return uri;
}

}  // namespace pando::syntax
