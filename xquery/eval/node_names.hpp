#pragma once

#include "xquery/model/item.hpp"
#include "xquery/model/static_context.hpp"

/// The rules for what a query may make the name or the value of a node (XQuery 3.9.3).
namespace pando::eval {

/// The name that a computed atomic value gives a node of this kind; for a namespace node, its
/// prefix. `value` may be "no item".
QName computed_name(NodeKind kind, const Item& value, const StaticContext& statics);

/// Raises an error for a name that is reserved.
void check_name(NodeKind kind, const QName& name);

/// Raises an error for a value that the node could not be written with.
void check_value(NodeKind kind, const QName& name, std::string_view value);

}  // namespace pando::eval
