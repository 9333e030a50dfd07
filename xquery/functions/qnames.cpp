// Functions related to QNames (Functions and Operators 10).

#include "xquery/functions/families.hpp"
#include "xquery/model/unicode.hpp"

namespace pando {
namespace {

LexicalName lexical_name(std::string_view text) {
  const LexicalName name = split_qname(text);
  if (!name.valid) {
    raise("FOCA0002", "'{}' is not a valid QName", excerpt(text));
  }
  return name;
}

/// Empty if the prefix is not bound.
std::string_view namespace_on(Node element, std::string_view prefix) {
  return prefix == "xml" ? ns::xml : element.namespace_for(prefix).value_or("");
}

Sequence resolve_qname(Call& call) {
  if (call[0].empty()) {
    return {};
  }
  const LexicalName name = lexical_name(call.text(0));
  const std::string_view uri = namespace_on(call.item(1).as_node(), name.prefix);
  if (uri.empty() && !name.prefix.empty()) {
    raise("FONS0004", "the prefix '{}' is not bound on the element", excerpt(name.prefix));
  }
  return Item(QName(uri, name.local, name.prefix));
}

Sequence make_qname(Call& call) {
  const LexicalName name = lexical_name(call.text(1));
  if (call.text(0).empty() && !name.prefix.empty()) {
    raise("FOCA0002", "'{}' has a prefix, and so needs a namespace", excerpt(call.text(1)));
  }
  return Item(QName(call.text(0), name.local, name.prefix));
}

Sequence prefix_from_qname(Call& call) {
  const QName name = call[0].empty() ? QName() : call.item(0).as_qname();
  return name.prefix().empty() ? Item() : Item::string(name.prefix(), Type::ncname);
}

Sequence local_name_from_qname(Call& call) {
  return call[0].empty() ? Item() : Item::string(call.item(0).as_qname().local(), Type::ncname);
}

Sequence namespace_uri_from_qname(Call& call) {
  return call[0].empty() ? Item() : Item::string(call.item(0).as_qname().uri(), Type::any_uri);
}

Sequence namespace_uri_for_prefix(Call& call) {
  const std::string_view uri = namespace_on(call.item(1).as_node(), call.text(0));
  return uri.empty() ? Item() : Item::string(uri, Type::any_uri);
}

Sequence in_scope_prefixes(Call& call) {
  Sequence prefixes = Item::borrowed("xml");
  for (const NamespaceBinding& binding : call.item(0).as_node().in_scope_namespaces()) {
    prefixes.push_back(Item::string(binding.prefix));
  }
  return prefixes;
}

constexpr Builtin functions[] = {
    {"fn:resolve-QName(xs:string?, element()) as xs:QName?", resolve_qname},
    {"fn:QName(xs:string?, xs:string) as xs:QName", make_qname},
    {"fn:prefix-from-QName(xs:QName?) as xs:NCName?", prefix_from_qname},
    {"fn:local-name-from-QName(xs:QName?) as xs:NCName?", local_name_from_qname},
    {"fn:namespace-uri-from-QName(xs:QName?) as xs:anyURI?", namespace_uri_from_qname},
    {"fn:namespace-uri-for-prefix(xs:string?, element()) as xs:anyURI?", namespace_uri_for_prefix},
    {"fn:in-scope-prefixes(element()) as xs:string*", in_scope_prefixes},
};

}  // namespace

Family qname_functions() {
  return functions;
}

}  // namespace pando
