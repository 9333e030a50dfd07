#include "xquery/compile/infer.hpp"
#include "xquery/compile/loop_levels.hpp"
#include "xquery/compile/optimize.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/model/limits.hpp"

namespace pando::ast {
namespace {

/// Makes each `/` that starts from `item` start from `root`, and says whether there was one.
bool redirect(Expr& expr, const Variable& item, Variable& root) {
  check_stack();
  if (expr.kind == Kind::root && referenced_variable(expr[0]) == &item) {
    expr.operands[0] = make_reference(root, expr);
    return true;
  }
  bool found = false;
  for (const ExprPtr& operand : expr.operands) {
    found = redirect(*operand, item, root) || found;
  }
  return found;
}

void name_root(Program& program, Focused& loop) {
  Variable& item = *loop.focus.item;
  Variable& root = make_variable(program, loop);
  root.facts = facts_of_nodes(std::nullopt, Occurrence::one);
  if (redirect(loop[1], item, root)) {
    root.name = QName("root");
    ExprPtr let = make_let(root, make_call("root", make_reference(item, loop)));
    loop.operands[1] =
        inferred(make(Kind::flwor, loop, std::move(let), std::move(loop.operands[1])));
  }
}

/// The upward step from which a path of other steps starts; null if it is no such path.
ExprPtr* ancestor_of(ExprPtr& path) {
  ExprPtr* origin = &path;
  while ((*origin)->kind == Kind::step && !goes_up(**origin)) {
    origin = &(*origin)->operands[0];
  }
  return origin != &path && goes_up(**origin) && is_repeatable(**origin) ? origin : nullptr;
}

/// Binds a part of an expression to a variable around it.
void name_ancestor(Program& program, ExprPtr& expr, ExprPtr& ancestor) {
  Variable& above = make_variable(program, *ancestor);
  above.name = QName("above");
  ExprPtr let = make_let(above, std::move(ancestor));
  ancestor = make_reference(above, *let);
  const Expr& near = *expr;
  expr = inferred(make(Kind::flwor, near, std::move(let), std::move(expr)));
}

// $a/../b[@to = $a/@id]  ->  let $above := $a/.. return $above/b[@to = $a/@id]
void share_filtered(Program& program, ExprPtr& filter) {
  const Expr& test = (*filter)[1];
  const bool is_correlated = compares_atoms(test) && free_variables(test).size() > 1;
  if (ExprPtr* const ancestor = is_correlated ? ancestor_of(filter->operands[0]) : nullptr) {
    name_ancestor(program, filter, *ancestor);
  }
}

// $a/@id = $a/../b/@to  ->  let $above := $a/.. return $a/@id = $above/b/@to
void share_compared(Program& program, ExprPtr& test) {
  for (const std::size_t side : {1, 0}) {
    ExprPtr* const ancestor = ancestor_of(test->operands[side]);
    // With other variables on the other side, the test may be that of a join as it stands.
    if (ancestor != nullptr && !(*test)[side].facts.at_most_one() &&
        free_variables(**ancestor) == free_variables((*test)[1 - side])) {
      return name_ancestor(program, test, *ancestor);
    }
  }
}

}  // namespace

// E[@to = /a/@id]  ->  E[let $root := root(.) return @to = $root/a/@id]. The focus changes with
// each item but its root seldom does, so what starts from the root can be kept, or joined.
void share_roots(Program& program) {
  rewrite_bottom_up(program, [&program](ExprPtr& expr) {
    const bool loops =
        expr->kind == Kind::filter || expr->kind == Kind::path || expr->kind == Kind::simple_map;
    if (loops && opens_loop(*expr, 1) && (*expr)[0].facts.is_nodes()) {
      name_root(program, expr->as<Focused>());
    }
    if (expr->kind == Kind::filter) {
      share_filtered(program, expr);
    } else if (expr->kind == Kind::general_comparison &&
               expr->as<Comparison>().comparator == Comparator::equal) {
      share_compared(program, expr);
    }
  });
}

}  // namespace pando::ast
