#include "xquery/compile/infer.hpp"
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
    auto let =
        make<LetClause>(Kind::let_clause, loop, make_call("root", make_reference(item, loop)));
    let->variable = &root;
    loop.operands[1] =
        inferred(make(Kind::flwor, loop, inferred(std::move(let)), std::move(loop.operands[1])));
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
  });
}

}  // namespace pando::ast
