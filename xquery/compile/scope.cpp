#include "xquery/compile/scope.hpp"

#include <unordered_set>

#include "xquery/model/limits.hpp"

namespace pando::ast {
namespace {

class FreeVariables {
public:
  void add(const Expr& expr) {
    // A binder is met before any use of its variables.
    for_each_subexpression(expr, [this](const Expr& part) {
      for_each_bound(part, [this](const Variable& variable) { seen_.insert(&variable); });
      const Variable* variable = referenced_variable(part);
      if (variable != nullptr && seen_.insert(variable).second) {
        found.push_back(variable);
      }
    });
  }

  std::vector<const Variable*> found;

private:
  std::unordered_set<const Variable*> seen_;
};

}  // namespace

void for_each_subexpression(const Expr& expr, Callback<void(const Expr&)> visit) {
  check_stack();
  visit(expr);
  for (const ExprPtr& operand : expr.operands) {
    for_each_subexpression(*operand, visit);
  }
}

void for_each_bound(const Expr& expr, Callback<void(Variable&)> visit) {
  const auto each = [visit](std::span<Variable* const> variables) {
    for (Variable* variable : variables) {
      if (variable != nullptr) {
        visit(*variable);
      }
    }
  };
  const auto these = [&each](std::initializer_list<Variable*> variables) { each(variables); };
  switch (expr.kind) {
    case Kind::path:
    case Kind::simple_map:
    case Kind::filter:
    case Kind::join: {
      const FocusVariables& focus = expr.as<Focused>().focus;
      return these({focus.item, focus.position, focus.size});
    }
    case Kind::for_clause:
      return these({expr.as<ForClause>().variable, expr.as<ForClause>().position});
    case Kind::let_clause: return these({expr.as<LetClause>().variable});
    case Kind::count_clause: return these({expr.as<CountClause>().variable});
    case Kind::window_clause: {
      const auto& window = expr.as<WindowClause>();
      for (const WindowClause::Boundary& boundary : {window.start, window.end}) {
        these({boundary.item, boundary.position, boundary.previous, boundary.next});
      }
      return these({window.variable});
    }
    case Kind::group_by_clause: return each(expr.as<GroupByClause>().results);
    case Kind::typeswitch:
      for (const Typeswitch::Case& branch : expr.as<Typeswitch>().cases) {
        these({branch.variable});
      }
      return;
    case Kind::try_:
      for (const Try::Catch& handler : expr.as<Try>().catches) {
        each(handler.variables);
      }
      return;
    case Kind::inline_function: return each(expr.as<InlineFunction>().parameters);
    case Kind::transform: return each(expr.as<Transform>().copies);
    case Kind::stage: return these({expr.as<Stage>().document});
    case Kind::speculation: return these({expr.as<Speculation>().rows});
    case Kind::pairing: return these({expr.as<Pairing>().keys});
    default: return;
  }
}

Variables variables_bound_in(const Expr& expr) {
  Variables bound;
  for_each_subexpression(expr, [&bound](const Expr& part) {
    for_each_bound(part, [&bound](const Variable& variable) { bound.insert(&variable); });
  });
  return bound;
}

std::vector<const Variable*> free_variables(std::span<const ExprPtr> exprs) {
  FreeVariables variables;
  for (const ExprPtr& expr : exprs) {
    variables.add(*expr);
  }
  return std::move(variables.found);
}

std::vector<const Variable*> free_variables(const Expr& expr) {
  FreeVariables variables;
  variables.add(expr);
  return std::move(variables.found);
}

std::size_t size_of(const Expr& expr) {
  std::size_t size = 0;
  for_each_subexpression(expr, [&size](const Expr& /*part*/) { ++size; });
  return size;
}

std::size_t count_uses(const Expr& expr, const Variable& variable) {
  std::size_t count = 0;
  for_each_subexpression(
      expr, [&](const Expr& part) { count += referenced_variable(part) == &variable ? 1 : 0; });
  return count;
}

void substitute(ExprPtr& expr, const Variable& variable,
                Callback<ExprPtr(const Expr&)> replacement) {
  check_stack();
  if (referenced_variable(*expr) == &variable) {
    expr = replacement(*expr);
    return;
  }
  for (ExprPtr& operand : expr->operands) {
    substitute(operand, variable, replacement);
  }
}

bool opens_loop(const Expr& expr, std::size_t index) {
  switch (expr.kind) {
    case Kind::path:
    case Kind::simple_map:
    case Kind::filter:
    case Kind::lookup: return index == 1 && !expr[0].facts.at_most_one();
    case Kind::join:
    case Kind::window_clause: return index == 1;
    case Kind::inline_function: return true;
    case Kind::stage: return index + 1 == expr.operands.size();
    case Kind::flwor: {
      const Kind before = index > 0 ? expr[index - 1].kind : Kind::let_clause;
      return before == Kind::for_clause || before == Kind::window_clause;
    }
    default: return false;
  }
}

FunctionDeclaration* declared_callee(const Expr& expr) {
  switch (expr.kind) {
    case Kind::call: return expr.as<FunctionCall>().callee.declared;
    case Kind::function_reference: return expr.as<FunctionReference>().callee.declared;
    default: return nullptr;
  }
}

std::vector<const GlobalVariable*> reachable_globals(const Expr& expr) {
  std::vector<const GlobalVariable*> globals;
  std::unordered_set<const void*> seen;
  std::vector<const Expr*> pending{&expr};
  while (!pending.empty()) {
    const Expr& next = *pending.back();
    pending.pop_back();
    for_each_subexpression(next, [&](const Expr& part) {
      if (part.kind == Kind::global && seen.insert(part.as<GlobalReference>().global).second) {
        globals.push_back(part.as<GlobalReference>().global);
      }
      const FunctionDeclaration* function = declared_callee(part);
      if (function != nullptr && seen.insert(function).second) {
        pending.push_back(function->body.get());
      }
    });
  }
  return globals;
}

}  // namespace pando::ast
