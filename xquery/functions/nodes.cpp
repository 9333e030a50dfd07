// Accessors, and functions on nodes (Functions and Operators 2 and 13).

#include <algorithm>

#include "xquery/eval/document_order.hpp"
#include "xquery/functions/families.hpp"
#include "xquery/model/ascii.hpp"
#include "xquery/model/atomize.hpp"
#include "xquery/model/text_builder.hpp"
#include "xquery/model/uri.hpp"

namespace pando {
namespace {

/// A function of an optional node that gives the empty sequence for no node.
template <Item (*property)(Node)>
Sequence of_node(Call& call) {
  return call[0].empty() ? Item() : property(call.item(0).as_node());
}

Sequence string(Call& call) {
  return call[0].empty() ? Item::borrowed("") : string_value(call.item(0));
}

Sequence data(Call& call) {
  return atomize(call[0]);
}

Item node_name(Node node) {
  return node.name().local().empty() ? Item() : Item(node.name());
}

template <std::string_view (QName::*part)() const, Type type>
Sequence name_part(Call& call) {
  const Node node = call[0].empty() ? Node() : call.item(0).as_node();
  if (!node || !node.name()) {
    return Item::borrowed("", type);
  }
  const std::string_view text = (node.name().*part)();
  return node.table->named() ? Item::borrowed(text, type) : Item::string(text, type);
}

/// Only validation against a schema makes an element nilled.
Item nilled(Node node) {
  return node.kind() == NodeKind::element ? Item::boolean(false) : Item();
}

Node xml_attribute(Node node, std::string_view local) {
  return node.kind() == NodeKind::element ? node.attribute(ns::xml, local) : Node();
}

Item base_uri(Node node) {
  if (node.kind() == NodeKind::namespace_ || node.root().kind() > NodeKind::element) {
    return {};
  }
  std::vector<std::string_view> references;
  for (Node ancestor = node; ancestor; ancestor = ancestor.parent()) {
    if (const Node base = xml_attribute(ancestor, "base")) {
      references.push_back(trim(base.value()));
    }
  }
  std::string uri = node.table->origin().base_uri;
  for (; !references.empty(); references.pop_back()) {
    uri = resolve_uri(references.back(), uri);
  }
  return uri.empty() ? Item() : Item::string(uri, Type::any_uri);
}

Item document_uri(Node node) {
  const bool has_uri = node.kind() == NodeKind::document && node.table->named();
  return has_uri ? Item::borrowed(node.table->origin().name, Type::any_uri) : Item();
}

Item root(Node node) {
  return node.root();
}

/// Whether `tag` is `language` or one of its sublanguages, whatever their case.
bool is_language(std::string_view tag, std::string_view language) {
  return std::ranges::equal(tag.substr(0, language.size()), language, {}, ascii_lower,
                            ascii_lower) &&
         (tag.size() == language.size() || tag[language.size()] == '-');
}

Sequence lang(Call& call) {
  for (Node node = call.item(1).as_node(); node; node = node.parent()) {
    if (const Node tag = xml_attribute(node, "lang")) {
      return Item::boolean(is_language(tag.value(), call.text(0)));
    }
  }
  return Item::boolean(false);
}

/// The position of a child among its siblings of the same kind and name.
std::size_t position_among_likes(Node node) {
  std::size_t position = 1;
  for (auto sibling = node.parent().children().begin(); *sibling != node; ++sibling) {
    position += (*sibling).kind() == node.kind() && (*sibling).name() == node.name() ? 1 : 0;
  }
  return position;
}

std::string step_to(Node node) {
  const QName& name = node.name();
  const auto numbered = [&](std::string_view test) {
    return fmt::format("/{}[{}]", test, position_among_likes(node));
  };
  switch (node.kind()) {
    case NodeKind::element: return numbered(name.expanded());
    case NodeKind::text: return numbered("text()");
    case NodeKind::comment: return numbered("comment()");
    case NodeKind::processing_instruction:
      return numbered(fmt::format("processing-instruction({})", name.local()));
    case NodeKind::attribute:
      return "/@" + (name.uri().empty() ? std::string(name.local()) : name.expanded());
    default:
      return name.local().empty() ? fmt::format("/namespace::*[Q{{{}}}local-name()=\"\"]", ns::fn)
                                  : fmt::format("/namespace::{}", name.local());
  }
}

Item path(Node node) {
  if (node.kind() == NodeKind::document) {
    return Item::borrowed("/");
  }
  std::vector<Node> below_root;
  for (; node.parent(); node = node.parent()) {
    below_root.push_back(node);
  }
  TextBuilder text;
  if (node.kind() != NodeKind::document) {
    text.append(QName(ns::fn, "root").expanded() + "()");
  }
  for (; !below_root.empty(); below_root.pop_back()) {
    text.append(step_to(below_root.back()));
  }
  return text.finish();
}

Sequence has_children(Call& call) {
  return Item::boolean(!call[0].empty() && !call.item(0).as_node().children().empty());
}

// In document order a node's descendants follow it directly, so these two look only at neighbours.

Sequence innermost(Call& call) {
  Sequence& nodes = call[0];
  eval::sort_nodes(nodes);
  Sequence result;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (i + 1 == nodes.size() || !nodes[i].as_node().contains(nodes[i + 1].as_node())) {
      result.push_back(nodes[i]);
    }
  }
  return result;
}

Sequence outermost(Call& call) {
  eval::sort_nodes(call[0]);
  Sequence result;
  for (const Item& node : call[0]) {
    if (result.empty() || !result.back().as_node().contains(node.as_node())) {
      result.push_back(node);
    }
  }
  return result;
}

constexpr Builtin functions[] = {
    {"fn:string([item()? = .]) as xs:string", string},
    {"fn:data([item()* = .]) as xs:anyAtomicType*", data},
    {"fn:node-name([node()? = .]) as xs:QName?", of_node<node_name>},
    {"fn:name([node()? = .]) as xs:string", name_part<&QName::lexical, Type::string>},
    {"fn:local-name([node()? = .]) as xs:string", name_part<&QName::local, Type::string>},
    {"fn:namespace-uri([node()? = .]) as xs:anyURI", name_part<&QName::uri, Type::any_uri>},
    {"fn:nilled([node()? = .]) as xs:boolean?", of_node<nilled>},
    {"fn:base-uri([node()? = .]) as xs:anyURI?", of_node<base_uri>},
    {"fn:document-uri([node()? = .]) as xs:anyURI?", of_node<document_uri>},
    {"fn:root([node()? = .]) as node()?", of_node<root>},
    {"fn:lang(xs:string?[, node() = .]) as xs:boolean", lang},
    {"fn:path([node()? = .]) as xs:string?", of_node<path>},
    {"fn:has-children([node()? = .]) as xs:boolean", has_children},
    {"fn:innermost(node()*) as node()*", innermost},
    {"fn:outermost(node()*) as node()*", outermost},
};

}  // namespace

Family node_functions() {
  return functions;
}

}  // namespace pando
