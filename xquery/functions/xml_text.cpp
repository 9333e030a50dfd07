// Parsing and serializing (Functions and Operators 14.7).

#include "xquery/eval/dynamic_context.hpp"
#include "xquery/formats/serializer.hpp"
#include "xquery/formats/xml_reader.hpp"
#include "xquery/functions/families.hpp"

namespace pando {
namespace {

Sequence parse_xml(Call& call) {
  if (call[0].empty()) {
    return {};
  }
  return root_of(XmlReader::parse(call.text(0), call.statics.base_uri, call.dynamic().source()));
}

Sequence parse_xml_fragment(Call& call) {
  if (call[0].empty()) {
    return {};
  }
  return root_of(XmlReader::parse_fragment(call.text(0), call.statics.base_uri));
}

SerializationOptions options_of(const Item& parameters) {
  if (!parameters) {
    return {};
  }
  if (parameters.type() == Type::map) {
    return SerializationOptions::from_map(parameters);
  }
  if (!parameters.is_node() || parameters.as_node().kind() != NodeKind::element ||
      !parameters.as_node().name().is(ns::output, "serialization-parameters")) {
    raise("XPTY0004", "serialize takes a map, or an output:serialization-parameters element");
  }
  return SerializationOptions::from_element(parameters.as_node());
}

Sequence serialize(Call& call) {
  return Item::string(serialize(call[0], options_of(call.item(1))));
}

constexpr Builtin functions[] = {
    // A DTD comes from the Source.
    {"fn:parse-xml(xs:string?) as document-node(element(*))?", parse_xml, Uses::data_for_new_nodes},
    {"fn:parse-xml-fragment(xs:string?) as document-node()?", parse_xml_fragment, Uses::new_nodes},
    {"fn:serialize(item()*[, item()?]) as xs:string", serialize},
};

}  // namespace

Family xml_text_functions() {
  return functions;
}

}  // namespace pando
