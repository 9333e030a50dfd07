#include "xquery/compile/tail_calls.hpp"

#include <algorithm>

#include "xquery/compile/forms.hpp"
#include "xquery/compile/usage.hpp"

namespace pando::ast {
namespace {

/// Whether an operand that passes through runs at most once, and is then all of the result.
bool gives_one_operand(const Expr& expr) {
  switch (expr.kind) {
    case Kind::sequence: return expr.operands.size() == 1;
    case Kind::simple_map: return false;
    case Kind::flwor:
      return std::ranges::all_of(clauses_of(expr), [](const ExprPtr& clause) {
        return clause->kind == Kind::let_clause || clause->kind == Kind::where_clause;
      });
    default: return true;
  }
}

}  // namespace

void for_each_tail_call(const Expr& body, Callback<void(const Expr& call)> visit) {
  if (body.kind == Kind::call || body.kind == Kind::dynamic_call) {
    visit(body);
  } else if (gives_one_operand(body)) {
    for (std::size_t i = 0; i < body.operands.size(); ++i) {
      if (passes_through(body, i)) {
        for_each_tail_call(body[i], visit);
      }
    }
  }
}

}  // namespace pando::ast
