#pragma once

#include "xquery/model/sequence.hpp"

namespace pando {

/// A node's typed value: xs:untypedAtomic, or xs:string for comments, instructions and namespaces.
inline Item typed_value(Node node) {
  const NodeKind kind = node.kind();
  const bool untyped = kind <= NodeKind::text || kind == NodeKind::attribute;
  return Item::value_of(node, untyped ? Type::untyped_atomic : Type::string);
}

/// Gives the atomic values of an item: several or none for an array, FOTY0013 for other functions.
bool atomize(const Item& item, ItemSink sink);
Sequence atomize(const Sequence& value);

/// fn:string of an item, as an xs:string.
Item string_value(const Item& item);

/// XQuery 2.4.3, for a sequence that starts with `first` (or "no item") and may have more.
bool effective_boolean_value(const Item& first, bool more);
inline bool effective_boolean_value(const Sequence& value) {
  return effective_boolean_value(value.front(), value.size() > 1);
}

}  // namespace pando
