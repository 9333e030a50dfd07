#include "xquery/eval/update_requests.hpp"

#include <algorithm>

#include "xquery/eval/node_names.hpp"

namespace pando::eval {
namespace {

using Kind = UpdatePrimitive::Kind;
using Where = ast::Insert::Where;

/// What an expression accepts as its target.
struct TargetRule {
  const char* code;
  std::string_view expression;
  std::string_view in_words;
  std::initializer_list<NodeKind> kinds;
};

Node target_node(const Sequence& target, const TargetRule& rule) {
  if (target.empty()) {
    raise("XUDY0027", "the target of '{}' is an empty sequence", rule.expression);
  }
  if (target.size() > 1 || !target.front().is_node() ||
      std::ranges::count(rule.kinds, target.front().as_node().kind()) == 0) {
    raise(rule.code, "the target of '{}' must be one {}, not {}", rule.expression, rule.in_words,
          describe(target));
  }
  return target.front().as_node();
}

Node insertion_target(const Sequence& target, bool as_sibling) {
  using enum NodeKind;
  if (as_sibling) {
    return target_node(target, {"XUTY0006",
                                "insert before/after",
                                "element, text, comment or processing instruction",
                                {element, text, comment, processing_instruction}});
  }
  return target_node(target,
                     {"XUTY0005", "insert into", "element or document", {element, document}});
}

Node replacement_target(const Sequence& target) {
  using enum NodeKind;
  return target_node(target, {"XUTY0008",
                              "replace",
                              "element, attribute, text, comment or processing instruction",
                              {element, attribute, text, comment, processing_instruction}});
}

Node renaming_target(const Sequence& target) {
  using enum NodeKind;
  return target_node(target, {"XUTY0012",
                              "rename",
                              "element, attribute or processing instruction",
                              {element, attribute, processing_instruction}});
}

void check_binding(Node element, const QName& name) {
  const std::optional<std::string_view> bound = element.namespace_for(name.prefix());
  if (bound && *bound != name.uri()) {
    raise("XUDY0023", "the name {} conflicts with <{}>, where its prefix means '{}'",
          excerpt(name.expanded()), excerpt(element.name().lexical()), excerpt(*bound));
  }
}

/// An attribute with no prefix implies no binding.
void check_attribute_binding(Node element, const QName& name) {
  if (element && !name.prefix().empty()) {
    check_binding(element, name);
  }
}

void check_attribute_bindings(Node element, const Sequence& attributes) {
  for (const Item& attribute : attributes) {
    check_attribute_binding(element, attribute.as_node().name());
  }
}

Kind primitive_for(Where where) {
  switch (where) {
    case Where::into: return Kind::insert_into;
    case Where::first: return Kind::insert_first;
    case Where::last: return Kind::insert_last;
    case Where::before: return Kind::insert_before;
    default: return Kind::insert_after;
  }
}

}  // namespace

void request_insert(UpdateList& updates, Where where, UpdateContent content,
                    const Sequence& target) {
  if (content.misordered) {
    raise("XUTY0004", "the attributes to insert must come before the other nodes");
  }
  const bool as_sibling = where == Where::before || where == Where::after;
  const Node node = insertion_target(target, as_sibling);
  const Node parent = as_sibling ? node.parent() : node;
  if (!parent) {
    raise("XUDY0029", "nothing can be inserted beside {}, which has no parent", describe(node));
  }
  if (!content.attributes.empty()) {
    if (parent.kind() != NodeKind::element) {
      raise(as_sibling ? "XUDY0030" : "XUTY0022", "a document node cannot take attributes");
    }
    check_attribute_bindings(parent, content.attributes);
    updates.add(Kind::insert_attributes, parent, std::move(content.attributes), content.inherit);
  }
  if (!content.others.empty()) {
    updates.add(primitive_for(where), node, std::move(content.others), content.inherit);
  }
}

void request_delete(UpdateList& updates, const Item& target) {
  if (!target.is_node()) {
    raise("XUTY0007", "only nodes can be deleted, not {}", describe(target));
  }
  updates.add(Kind::remove, target.as_node());
}

void request_replace(UpdateList& updates, const Sequence& target, UpdateContent content) {
  const Node node = replacement_target(target);
  if (!node.parent()) {
    raise("XUDY0009", "{} has no parent, and so cannot be replaced", describe(node));
  }
  const bool is_attribute = node.kind() == NodeKind::attribute;
  if (is_attribute && !content.others.empty()) {
    raise("XUTY0011", "an attribute can be replaced only by attributes");
  }
  if (!is_attribute && !content.attributes.empty()) {
    raise("XUTY0010", "{} cannot be replaced by an attribute", describe(node));
  }
  check_attribute_bindings(node.parent(), content.attributes);
  updates.add(Kind::replace_node, node,
              std::move(is_attribute ? content.attributes : content.others), content.inherit);
}

void request_new_value(UpdateList& updates, const Sequence& target, Item text) {
  const Node node = replacement_target(target);
  check_value(node.kind(), node.name(), text.as_text());
  if (node.kind() == NodeKind::processing_instruction) {
    // XML has no way to write an instruction whose content starts with whitespace.
    const std::string_view data = text.as_text();
    text = text.substring(data.substr(std::min(data.find_first_not_of(" \t\r\n"), data.size())));
  }
  updates.add(Kind::replace_value, node, std::move(text));
}

void request_rename(UpdateList& updates, const Sequence& target, const Item& name,
                    const StaticContext& statics) {
  const Node node = renaming_target(target);
  const QName new_name = computed_name(node.kind(), name, statics);
  check_name(node.kind(), new_name);
  if (node.kind() == NodeKind::element) {
    check_binding(node, new_name);
  } else if (node.kind() == NodeKind::attribute) {
    check_attribute_binding(node.parent(), new_name);
  }
  updates.add(Kind::rename, node, Item(new_name), statics.copy_namespaces_inherit);
}

}  // namespace pando::eval
