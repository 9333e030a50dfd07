#include <algorithm>

#include "xquery/compile/forms.hpp"
#include "xquery/compile/infer.hpp"
#include "xquery/compile/optimize.hpp"
#include "xquery/model/arithmetic.hpp"
#include "xquery/model/atomize.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/compare.hpp"

namespace pando::ast {
namespace {

const Item& value_of(const Expr& literal) {
  return literal.as<Literal>().value;
}

/// Numbers mean the same in any timezone and under any collation.
bool has_only_numbers(const Expr& expr) {
  return std::ranges::all_of(expr.operands, [](const ExprPtr& operand) {
    return operand->kind == Kind::literal && is_numeric(value_of(*operand).type());
  });
}

/// "No item" unless the expression is a constant.
Item constant_value(const Expr& expr) {
  if (const std::string_view name = called_builtin(expr); name == "true" || name == "false") {
    return Item::boolean(name == "true");
  }
  if (expr.kind == Kind::cast && expr[0].kind == Kind::literal) {
    const Type target = expr.as<TypeTest>().type.item.type;
    return is_atomic(target) ? cast(value_of(expr[0]), target, expr.statics) : Item();
  }
  if (!has_only_numbers(expr)) {
    return {};
  }
  switch (expr.kind) {
    case Kind::negate: return negate(value_of(expr[0]));
    case Kind::arithmetic:
      return calculate(expr.as<Arithmetic>().op, value_of(expr[0]), value_of(expr[1]), {});
    case Kind::value_comparison:
    case Kind::general_comparison:
      return Item::boolean(compare_values(expr.as<Comparison>().comparator, value_of(expr[0]),
                                          value_of(expr[1]), {}));
    default: return {};
  }
}

// $node * 2.5  ->  $node * 2.5e0, as it would be promoted each time
void promote_literal(Expr& expr) {
  const bool promotes = expr.kind == Kind::arithmetic || expr.kind == Kind::general_comparison;
  for (std::size_t side = 0; promotes && side < 2; ++side) {
    if (expr[side].kind == Kind::literal && is_numeric(value_of(expr[side]).type()) &&
        atomized(expr[1 - side].facts).type == Type::untyped_atomic) {
      expr.operands[side] =
          make_literal(Item::double_(to_double(value_of(expr[side]))), expr[side]);
    }
  }
}

// not(not(B))  ->  B, as in `every $x in X satisfies not(B)`
void drop_double_negation(ExprPtr& expr) {
  if (called_builtin(*expr) == "not" && called_builtin((*expr)[0]) == "not" &&
      (*expr)[0][0].facts.type == Type::boolean &&
      (*expr)[0][0].facts.occurrence == Occurrence::one) {
    hoist(expr, (*expr)[0].operands[0]);
  }
}

void fold(ExprPtr& expr) {
  drop_double_negation(expr);
  promote_literal(*expr);
  try {
    if (expr->kind == Kind::if_ && (*expr)[0].kind == Kind::literal) {
      hoist(expr, expr->operands[effective_boolean_value(value_of((*expr)[0]), false) ? 1 : 2]);
    } else if (Item value = constant_value(*expr)) {
      expr = make_literal(std::move(value), *expr);
    }
  } catch (const Error&) {
    // It is raised again if the query ever gets there.
  }
}

}  // namespace

// 60 * 60  ->  3600;  xs:date('2001-01-01')  ->  the date;  if (1 < 2) then A else B  ->  A
void fold_constants(Program& program) {
  rewrite_bottom_up(program, [](ExprPtr& expr) { fold(expr); });
}

}  // namespace pando::ast
