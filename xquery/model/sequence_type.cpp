#include "xquery/model/sequence_type.hpp"

#include <algorithm>

#include "xquery/model/array.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/error.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/model/map.hpp"

namespace pando {
namespace {

Type annotation_type(Node node) {
  if (node.kind() == NodeKind::attribute) {
    return Type::untyped_atomic;
  }
  return node.annotation() == Annotation::any_type ? Type::any_type : Type::untyped;
}

/// The one element of a document that has no other, and no text.
Node document_element(Node document) {
  Node element;
  for (const Node child : document.children()) {
    if (child.kind() == NodeKind::text || (child.kind() == NodeKind::element && element)) {
      return {};
    }
    element = child.kind() == NodeKind::element ? child : element;
  }
  return element;
}

bool is_subtest(const NodeTest& test, const NodeTest& other) {
  if (!other.kind) {
    return true;
  }
  const auto within = [](const auto& part, const auto& of) { return !of || part == of; };
  const Type widest = test.kind == NodeKind::attribute ? Type::any_simple : Type::any_type;
  return test.kind == other.kind && (test.of_document_element || !other.of_document_element) &&
         within(test.name.uri, other.name.uri) && within(test.name.local, other.name.local) &&
         (!other.annotation || derives_from(test.annotation.value_or(widest), *other.annotation));
}

bool is_subsignature(const Signature& signature, const Signature& other) {
  return signature.result.is_subtype_of(other.result) &&
         std::ranges::equal(other.parameters, signature.parameters, &SequenceType::is_subtype_of);
}

SequenceType or_empty(SequenceType type) {
  type.occurrence = static_cast<Occurrence>(static_cast<int>(type.occurrence) | 1);
  return type;
}

/// The type of a map's keys or an array's positions, when it is called as a function.
SequenceType lookup_key(Type container) {
  return SequenceType::of(container == Type::map ? Type::any_atomic : Type::integer);
}

/// Whether a function type's parameters suit a map or an array.
bool takes_lookup_key(const Signature& signature, Type container) {
  return signature.parameters.size() == 1 &&
         signature.parameters[0].is_subtype_of(lookup_key(container));
}

bool members_match(const Item& container, const SequenceType* keys, const SequenceType& values) {
  check_stack();
  if (container.type() == Type::array) {
    const Array::Members members = container.as<Array>().members();
    return std::all_of(members.begin(), members.end(),
                       [&values](const Sequence& member) { return values.matches(member); });
  }
  return container.as<Map>().for_each([&](const Item& key, const Sequence& value) {
    return (keys == nullptr || keys->item.matches(key)) && values.matches(value);
  });
}

bool signature_matches(const ItemType& type, const Item& item) {
  const Signature& signature = *type.signature;
  if (type.type != Type::function) {
    return members_match(item, signature.parameters.data(), signature.result);
  }
  if (item.type() == Type::function) {
    return is_subsignature(item.as<Function>().signature(), signature);
  }
  // A map gives nothing for a key that it lacks.
  return takes_lookup_key(signature, item.type()) &&
         (item.type() == Type::array || allows_none(signature.result.occurrence)) &&
         members_match(item, nullptr, signature.result);
}

std::string_view keyword_of(NodeKind kind) {
  constexpr std::string_view keywords[] = {
      "document-node",          "element",   "text",          "comment",
      "processing-instruction", "attribute", "namespace-node"};
  return keywords[static_cast<int>(kind)];
}

std::string list_of(const std::vector<SequenceType>& types) {
  std::string text;
  for (const SequenceType& type : types) {
    text += (text.empty() ? "" : ", ") + type.to_string();
  }
  return text;
}

}  // namespace

std::string NameTest::to_string() const {
  if (!uri) {
    return local ? "*:" + *local : "*";
  }
  return (uri->empty() && local ? "" : "Q{" + *uri + "}") + local.value_or("*");
}

bool NodeTest::matches(Node node) const {
  if (kind && node.kind() != *kind) {
    return false;
  }
  if (of_document_element) {
    node = document_element(node);
  }
  return node && name.matches(node.name()) &&
         (!annotation || derives_from(annotation_type(node), *annotation));
}

std::string NodeTest::to_string() const {
  std::string inside = name.any() && !annotation ? "" : name.to_string();
  if (annotation) {
    inside.append(", ").append(name_of(*annotation));
  }
  if (of_document_element) {
    inside = "element(" + inside + ")";
  }
  return std::string(kind ? keyword_of(*kind) : "node") + "(" + inside + ")";
}

bool ItemType::matches(const Item& item) const {
  if (type == Type::node) {
    return item.is_node() && node.matches(item.as_node());
  }
  return type == Type::none || ((item.type() == type || derives_from(item.type(), type)) &&
                                (!signature || signature_matches(*this, item)));
}

bool ItemType::is_subtype_of(const ItemType& other) const {
  if (type == Type::error && is_atomic(other.type)) {
    return true;
  }
  if (!derives_from(type, other.type)) {
    return false;
  }
  if (other.type == Type::node) {
    return is_subtest(node, other.node);
  }
  if (!other.signature) {
    return true;
  }
  if (type == Type::function) {
    return signature && is_subsignature(*signature, *other.signature);
  }
  const SequenceType members = signature ? signature->result : SequenceType();
  if (other.type == Type::function) {
    return takes_lookup_key(*other.signature, type) &&
           (type == Type::map ? or_empty(members) : members).is_subtype_of(other.signature->result);
  }
  return members.is_subtype_of(other.signature->result) &&
         (type == Type::array || (signature ? signature->parameters[0] : lookup_key(type))
                                     .is_subtype_of(other.signature->parameters[0]));
}

std::string ItemType::to_string() const {
  if (type == Type::node) {
    return node.to_string();
  }
  if (!signature) {
    return std::string(name_of(type));
  }
  const std::string parameters = list_of(signature->parameters);
  const std::string result = signature->result.to_string();
  if (type == Type::function) {
    return "function(" + parameters + ") as " + result;
  }
  return type == Type::map ? "map(" + parameters + ", " + result + ")" : "array(" + result + ")";
}

bool SequenceType::matches(const Sequence& value) const {
  return allows(occurrence, value.size()) &&
         (item.type == Type::none ||
          std::ranges::all_of(value, [this](const Item& each) { return item.matches(each); }));
}

bool SequenceType::is_subtype_of(const SequenceType& other) const {
  if (item.type == Type::error) {  // it has no instances
    return !allows_none(occurrence) || allows_none(other.occurrence);
  }
  return is_within(occurrence, other.occurrence) &&
         (occurrence == Occurrence::zero || item.is_subtype_of(other.item));
}

std::string SequenceType::to_string() const {
  switch (occurrence) {
    case Occurrence::zero: return "empty-sequence()";
    case Occurrence::one: return item.to_string();
    case Occurrence::optional: return item.to_string() + "?";
    case Occurrence::one_or_more: return item.to_string() + "+";
    default: return item.to_string() + "*";
  }
}

std::string describe(const Sequence& value) {
  if (value.size() != 1) {
    return value.empty() ? "an empty sequence" : std::to_string(value.size()) + " items";
  }
  const Item& item = value.front();
  switch (item.type()) {
    case Type::node: {
      const Node node = item.as_node();
      return std::string(keyword_of(node.kind())) + "(" + node.name().display() + ")";
    }
    case Type::function:
      return "a function of arity " + std::to_string(item.as<Function>().arity());
    case Type::map: return "a map";
    case Type::array: return "an array";
    default: return std::string(name_of(item.type())) + " '" + excerpt(to_text(item)) + "'";
  }
}

}  // namespace pando
