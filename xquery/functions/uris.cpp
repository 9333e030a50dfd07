// Functions that manipulate URIs (Functions and Operators 6).

#include "xquery/functions/families.hpp"
#include "xquery/model/memory_budget.hpp"
#include "xquery/model/uri.hpp"

namespace pando {
namespace {

/// A base has a hierarchy and no fragment. It needs a scheme too, unless it is an absolute path,
/// as the name of a stored document is.
bool is_base_uri(std::string_view uri) {
  const UriParts parts = split_uri(uri);
  return is_valid_uri(uri) && !parts.fragment &&
         (parts.path.starts_with('/') || (parts.scheme && parts.authority));
}

Sequence resolve(Call& call) {
  if (call[0].empty()) {
    return {};
  }
  const std::string_view reference = call.text(0);
  const std::string_view base = call.arity() > 1 ? call.text(1) : call.statics.base_uri;
  if (!is_valid_uri(reference)) {
    raise("FORG0002", "'{}' is not a valid URI", excerpt(reference));
  }
  if (!is_absolute_uri(reference) && !is_base_uri(base)) {
    if (call.arity() == 1 && base.empty()) {
      raise("FONS0005", "there is no static base URI to resolve '{}' against", excerpt(reference));
    }
    raise("FORG0002", "'{}' cannot serve as a base URI", excerpt(base));
  }
  return Item::string(resolve_uri(reference, base), Type::any_uri);
}

bool is_printable_ascii(char c) {
  return c >= ' ' && c <= '~';
}

bool is_allowed_in_uri(char c) {
  constexpr std::string_view excluded = " <>\"{}|\\^`";
  return is_printable_ascii(c) && excluded.find(c) == std::string_view::npos;
}

template <bool (*keep)(char)>
Sequence escape(Call& call) {
  MemoryBudget::require(call.text(0).size());
  return Item::string(percent_encode(call.text(0), [](char c) { return keep(c); }));
}

constexpr Builtin functions[] = {
    {"fn:resolve-uri(xs:string?[, xs:string]) as xs:anyURI?", resolve},
    {"fn:encode-for-uri(xs:string?) as xs:string", escape<is_unreserved>},
    {"fn:iri-to-uri(xs:string?) as xs:string", escape<is_allowed_in_uri>},
    {"fn:escape-html-uri(xs:string?) as xs:string", escape<is_printable_ascii>},
};

}  // namespace

Family uri_functions() {
  return functions;
}

}  // namespace pando
