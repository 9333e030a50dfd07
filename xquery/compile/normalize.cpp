#include "xquery/compile/normalize.hpp"

#include "xquery/compile/forms.hpp"
#include "xquery/functions/library.hpp"
#include "xquery/model/limits.hpp"

namespace pando::ast {
namespace {

/// Where the focus comes from: the expression that sets it, or else the initial context item.
struct FocusScope {
  FocusVariables* variables = nullptr;
  bool absent = false;
};

bool needs_focus(const BuiltinOverload* builtin) {
  return builtin != nullptr && (builtin->builtin->uses == Uses::focus ||
                                builtin->implicit != BuiltinOverload::Implicit::none);
}

class Normalizer {
public:
  explicit Normalizer(Program& program) : program_(program) {}

  void visit(ExprPtr& expr, FocusScope scope) {
    check_stack();
    switch (expr->kind) {
      case Kind::context_item: expr = context_item(*expr, scope); return;
      case Kind::root: expr->operands.push_back(context_item(*expr, scope)); return;
      case Kind::step: return visit_step(expr, scope);
      case Kind::path:
      case Kind::simple_map:
      case Kind::filter:
        visit(expr->operands[0], scope);
        return visit_under_focus(expr->as<Focused>());
      case Kind::inline_function: return visit(expr->operands[0], {.absent = true});
      default: break;
    }
    for (ExprPtr& operand : expr->operands) {
      visit(operand, scope);
    }
    if (expr->kind == Kind::some || expr->kind == Kind::every) {
      expand_quantifier(expr);
    } else if (expr->kind == Kind::call && needs_focus(expr->as<FunctionCall>().callee.builtin)) {
      pass_focus_to_call(expr, scope);
    } else if (expr->kind == Kind::function_reference &&
               needs_focus(expr->as<FunctionReference>().callee.builtin)) {
      append_focus(*expr, scope);
    }
  }

private:
  ExprPtr context_item(const Expr& near, FocusScope scope) {
    if (scope.absent) {
      return make(Kind::context_item, near);
    }
    return scope.variables != nullptr ? make_reference(*scope.variables->item, near)
                                      : make_reference(*program_.context_item.variable, near);
  }

  /// `position()` or `last()`. For the initial context item both are `count(.)`, which is 1 or the
  /// error for an absent focus.
  ExprPtr context_number(Variable* FocusVariables::*which, const Expr& near, FocusScope scope) {
    if (scope.variables == nullptr) {
      return make_call("count", context_item(near, scope));
    }
    Variable*& variable = scope.variables->*which;
    if (variable == nullptr) {
      variable = &make_variable(program_, near);
      variable->name = QName(which == &FocusVariables::position ? "position" : "last");
    }
    return make_reference(*variable, near);
  }

  void visit_under_focus(Focused& expr) {
    expr.focus.item = &make_variable(program_, expr);
    visit(expr.operands[1], {&expr.focus});
  }

  // axis::test[P][Q]  ->  ((./axis::test)[P])[Q], in document order
  void visit_step(ExprPtr& expr, FocusScope scope) {
    auto& step = expr->as<Step>();
    std::vector<ExprPtr> predicates = std::exchange(step.operands, {});
    step.operands.push_back(context_item(step, scope));
    step.in_axis_order = step.axis > Axis::parent && !predicates.empty();
    for (ExprPtr& predicate : predicates) {
      const Expr& near = *predicate;
      expr = make<Focused>(Kind::filter, near, std::move(expr), std::move(predicate));
      visit_under_focus(expr->as<Focused>());
    }
    if (step.in_axis_order) {
      expr = make(Kind::document_order, step, std::move(expr));
    }
  }

  // some $x in X satisfies C   ->  exists(for $x in X where C return true())
  // every $x in X satisfies C  ->  empty(for $x in X where not(C) return true())
  static void expand_quantifier(ExprPtr& expr) {
    const bool every = expr->kind == Kind::every;
    ExprPtr& condition = expr->operands.back();
    condition = make(Kind::where_clause, *expr,
                     every ? make_call("not", std::move(condition)) : std::move(condition));
    expr->operands.push_back(make_literal(Item::boolean(true), *expr));
    expr->kind = Kind::flwor;
    expr = make_call(every ? "empty" : "exists", std::move(expr));
  }

  // name()  ->  name(.)
  void pass_focus_to_call(ExprPtr& expr, FocusScope scope) {
    const BuiltinOverload*& builtin = expr->as<FunctionCall>().callee.builtin;
    if (builtin->implicit != BuiltinOverload::Implicit::none) {
      ExprPtr argument = context_item(*expr, scope);
      const bool as_string = builtin->implicit == BuiltinOverload::Implicit::context_string;
      expr->operands.push_back(as_string ? make_call("string", std::move(argument))
                                         : std::move(argument));
      builtin = find_builtin(builtin->name, expr->operands.size());
    } else if (called_builtin(*expr) == "position") {
      expr = context_number(&FocusVariables::position, *expr, scope);
    } else if (called_builtin(*expr) == "last") {
      expr = context_number(&FocusVariables::size, *expr, scope);
    } else {
      append_focus(*expr, scope);
    }
  }

  /// A function that keeps the whole focus gets it as three more operands.
  void append_focus(Expr& expr, FocusScope scope) {
    expr.operands.push_back(context_item(expr, scope));
    expr.operands.push_back(context_number(&FocusVariables::position, expr, scope));
    expr.operands.push_back(context_number(&FocusVariables::size, expr, scope));
  }

  Program& program_;
};

}  // namespace

void normalize(Program& program) {
  ContextItemDeclaration& declared = program.context_item;
  GlobalVariable& context_item = program.globals.emplace_back();
  context_item.at = declared.at;
  context_item.type = SequenceType::of(Type::none);
  context_item.value = std::move(declared.value);
  context_item.external = declared.external;
  declared.variable = &context_item;

  Normalizer normalizer(program);
  for (GlobalVariable& global : program.globals) {
    if (global.value) {
      normalizer.visit(global.value, {});
    }
  }
  for (FunctionDeclaration& function : program.functions) {
    normalizer.visit(function.body, {.absent = true});
  }
  normalizer.visit(program.body, {});
}

}  // namespace pando::ast
