#include "xquery/compile/last_uses.hpp"

#include <algorithm>
#include <unordered_map>

#include "xquery/compile/forms.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/compile/usage.hpp"

namespace pando::ast {
namespace {

/// It goes down only through expressions that run each operand at most once.
class LastUses {
public:
  explicit LastUses(Callback<void(const Expr&)> found) : found_(found) {}

  void visit(const Expr& expr, unsigned depth) {
    if (depth > deepest) {
      return;
    }
    switch (expr.kind) {
      case Kind::variable:
        if (readers_[referenced_variable(expr)] == 0 && is_worth_moving(expr.facts)) {
          found_(expr);
        }
        return;
      case Kind::if_:
      case Kind::switch_:
      case Kind::typeswitch: return visit_branches(expr, depth);
      case Kind::flwor: return visit_lets(expr, depth);
      case Kind::sequence:
      case Kind::convert:
      case Kind::dynamic_call: return visit_apart(expr, depth);
      case Kind::call:
        visit_apart(expr, depth, /*variables_too=*/false);
        return visit_variable_arguments(expr, depth);
      default: return;
    }
  }

private:
  /// Each level reads all that is below it, so this bounds the work.
  static constexpr unsigned deepest = 16;

  static bool is_worth_moving(const Facts& facts) {
    return !facts.at_most_one() || !(facts.is_atomics() || facts.is_nodes());
  }

  void count(const Expr& expr, int change) {
    for_each_subexpression(expr, [&](const Expr& part) {
      if (const Variable* variable = referenced_variable(part)) {
        readers_[variable] += change;
      }
    });
  }

  void visit_branches(const Expr& expr, unsigned depth) {
    for (std::size_t i = 0; i < expr.operands.size(); ++i) {
      if (passes_through(expr, i)) {
        visit(expr[i], depth);
      }
    }
  }

  void visit_lets(const Expr& flwor, unsigned depth) {
    const auto clauses = clauses_of(flwor);
    if (!std::ranges::all_of(clauses, [](const ExprPtr& clause) {
          return clause->kind == Kind::let_clause || clause->kind == Kind::where_clause;
        })) {
      return;
    }
    count(flwor, 1);
    for (const ExprPtr& part : flwor.operands) {
      count(*part, -1);
      visit(part->kind == Kind::let_clause ? (*part)[0] : *part, depth + 1);
    }
  }

  /// Visits each operand as if all the others came after it.
  void visit_apart(const Expr& expr, unsigned depth, bool variables_too = true) {
    count(expr, 1);
    for (const ExprPtr& operand : expr.operands) {
      if (variables_too || operand->kind != Kind::variable) {
        count(*operand, -1);
        visit(*operand, depth + 1);
        count(*operand, 1);
      }
    }
    count(expr, -1);
  }

  void visit_variable_arguments(const Expr& call, unsigned depth) {
    std::unordered_map<const Variable*, int> times;
    for (const ExprPtr& argument : call.operands) {
      ++times[referenced_variable(*argument)];
    }
    for (const ExprPtr& argument : call.operands) {
      if (argument->kind == Kind::variable && times[referenced_variable(*argument)] == 1) {
        visit(*argument, depth);
      }
    }
  }

  Callback<void(const Expr&)> found_;
  /// How many references to each variable may still be evaluated.
  std::unordered_map<const Variable*, int> readers_;
};

}  // namespace

void for_each_last_use(const Expr& body, Callback<void(const Expr&)> visit) {
  LastUses(visit).visit(body, 0);
}

}  // namespace pando::ast
