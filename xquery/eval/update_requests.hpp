#pragma once

#include "xquery/eval/update_list.hpp"
#include "xquery/syntax/ast.hpp"

namespace pando::eval {

/// What an insert or replace expression puts into a tree.
struct UpdateContent {
  Sequence attributes;
  /// Nodes, of which a document stands for its children.
  Sequence others;
  /// Whether an attribute came after one of the others.
  bool misordered = false;
  /// The copy-namespaces mode.
  bool inherit = true;
};

// Each of these checks the values of an updating expression's operands as XQuery Update 2.4 says,
// and adds its primitives to a list.

void request_insert(UpdateList& updates, ast::Insert::Where where, UpdateContent content,
                    const Sequence& target);
void request_delete(UpdateList& updates, const Item& target);
void request_replace(UpdateList& updates, const Sequence& target, UpdateContent content);
void request_new_value(UpdateList& updates, const Sequence& target, Item text);
/// `name` is atomic, or "no item".
void request_rename(UpdateList& updates, const Sequence& target, const Item& name,
                    const StaticContext& statics);

}  // namespace pando::eval
