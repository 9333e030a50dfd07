#pragma once

#include "xquery/eval/axes.hpp"
#include "xquery/eval/lowering.hpp"

namespace pando::eval {

/// The node test of one step. It is resolved anew only when the step comes to another table.
class StepMatcher {
public:
  StepMatcher(Lowering& lowering, const ast::Step& step) : step_(step), id_(lowering.new_step()) {}

  AxisWalk walk_in(Context& context, const NodeTable& table) const {
    ResolvedTest& resolved = context.resolved(id_);
    if (resolved.table != table.serial()) [[unlikely]] {
      resolve(context, resolved, table);
    }
    return {table, step_.test, resolved.filter};
  }

  /// An item that the step starts from, which must be a node.
  Node origin(Context& context, const Item& item) const {
    if (!item.is_node()) [[unlikely]] {
      reject(context, item);
    }
    return item.as_node();
  }

private:
  void resolve(Context& context, ResolvedTest& resolved, const NodeTable& table) const;
  [[noreturn]] void reject(Context& context, const Item& item) const;

  const ast::Step& step_;
  StepId id_;
};

}  // namespace pando::eval
