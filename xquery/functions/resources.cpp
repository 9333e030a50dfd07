// Functions giving access to external information (Functions and Operators 14.6), all through the
// query's Source.

#include <algorithm>

#include "xquery/eval/dynamic_context.hpp"
#include "xquery/formats/encoding.hpp"
#include "xquery/functions/arguments.hpp"
#include "xquery/functions/families.hpp"

namespace pando {
namespace {

/// Whether a function would give a result. Passing a limit says nothing of that, and stays an
/// error.
template <Sequence (*function)(Call&)>
Sequence available(Call& call) {
  try {
    return Item::boolean(!function(call).empty());
  } catch (const Error& error) {
    if (error.code().is(ns::err, "XPDY0130")) {
      throw;
    }
    return Item::boolean(false);
  }
}

Sequence doc(Call& call) {
  if (call[0].empty()) {
    return {};
  }
  return call.dynamic().document_at(call.text(0), call.statics.base_uri);
}

const std::vector<std::string>& names_in_collection(const Call& call) {
  const auto uri = call.item(0) ? std::optional(call.text(0)) : std::nullopt;
  return call.dynamic().collection(uri, call.statics.base_uri);
}

Sequence collection(Call& call) {
  Sequence documents;
  for (const std::string& name : names_in_collection(call)) {
    call.poll();
    documents.push_back(call.dynamic().document(name));
  }
  return documents;
}

Sequence uri_collection(Call& call) {
  Sequence uris;
  for (const std::string& name : names_in_collection(call)) {
    uris.push_back(Item::string(name, Type::any_uri));
  }
  return uris;
}

std::string read_text(const Call& call) {
  Source::Resource resource = resource_argument(call);
  if (call.arity() > 1 && !is_known_encoding(call.text(1))) {
    raise("FOUT1190", "'{}' is not a known encoding", excerpt(call.text(1)));
  }
  if (resource.encoding.empty()) {
    resource.encoding = call.arity() > 1 ? call.text(1) : declared_xml_encoding(resource.bytes);
  }
  std::string text = decode_text(std::move(resource.bytes), resource.encoding);
  require_xml_characters(text);
  return text;
}

Sequence unparsed_text(Call& call) {
  return call[0].empty() ? Item() : Item::string(read_text(call));
}

Sequence unparsed_text_lines(Call& call) {
  const std::string text = call[0].empty() ? std::string() : read_text(call);
  Sequence lines;
  for (std::string_view rest = text; !rest.empty();) {
    const auto end = std::ranges::find_if(rest, [](char c) { return c == '\n' || c == '\r'; });
    lines.push_back(Item::string({rest.begin(), end}));
    rest = {end, rest.end()};
    rest.remove_prefix(rest.starts_with("\r\n") ? 2 : rest.empty() ? 0 : 1);
  }
  return lines;
}

Sequence environment_variable(Call& call) {
  for (const auto& [name, value] : call.dynamic().source().environment()) {
    if (name == call.text(0)) {
      return Item::string(value);
    }
  }
  return {};
}

Sequence available_environment_variables(Call& call) {
  Sequence names;
  for (const auto& variable : call.dynamic().source().environment()) {
    names.push_back(Item::string(variable.first));
  }
  return names;
}

constexpr Builtin functions[] = {
    {"fn:doc(xs:string?) as document-node()?", doc, Uses::data},
    {"fn:doc-available(xs:string?) as xs:boolean", available<doc>, Uses::data},
    {"fn:collection([xs:string?]) as item()*", collection, Uses::data},
    {"fn:uri-collection([xs:string?]) as xs:anyURI*", uri_collection, Uses::data},
    {"fn:unparsed-text(xs:string?[, xs:string]) as xs:string?", unparsed_text, Uses::data},
    {"fn:unparsed-text-lines(xs:string?[, xs:string]) as xs:string*", unparsed_text_lines,
     Uses::data},
    {"fn:unparsed-text-available(xs:string?[, xs:string]) as xs:boolean", available<unparsed_text>,
     Uses::data},
    {"fn:environment-variable(xs:string) as xs:string?", environment_variable, Uses::data},
    {"fn:available-environment-variables() as xs:string*", available_environment_variables,
     Uses::data},
};

}  // namespace

Family resource_functions() {
  return functions;
}

}  // namespace pando
