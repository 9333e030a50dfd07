#include <algorithm>
#include <unordered_map>

#include "xquery/compile/clone.hpp"
#include "xquery/compile/infer.hpp"
#include "xquery/compile/optimize.hpp"
#include "xquery/compile/scope.hpp"

namespace pando::ast {
namespace {

constexpr std::size_t largest_inlined = 48;

/// A declared function or an inline one.
struct Definition {
  const QName* name;
  std::span<Variable* const> parameters;
  const SequenceType* result;
  const Expr* body;
};

/// A body that calls no declared function is not recursive, and has no tail call to keep.
bool is_small_leaf(const Expr& body) {
  if (!Cloner::takes(body, largest_inlined)) {
    return false;
  }
  bool calls = false;
  for_each_subexpression(
      body, [&calls](const Expr& part) { calls = calls || declared_callee(part) != nullptr; });
  return !calls;
}

ExprPtr converted(ExprPtr value, const SequenceType& type, const Definition& function,
                  std::optional<std::size_t> argument) {
  if (proves(value->facts, type)) {
    return value;
  }
  const Expr& near = *value;
  auto conversion = make<Conversion>(Kind::convert, near, std::move(value));
  conversion->type = type;
  conversion->function = function.name;
  conversion->argument = argument;
  return inferred(std::move(conversion));
}

class Inliner {
public:
  explicit Inliner(Program& program) : program_(program) {}

  void visit(ExprPtr& expr) {
    if (expr->kind == Kind::let_clause) {
      const Variable* variable = expr->as<LetClause>().variable;
      if (!variable->type && (*expr)[0].kind == Kind::inline_function) {
        bound_[variable] = &(*expr)[0];
      }
    } else if (expr->kind == Kind::dynamic_call && !expr->as<DynamicCall>().updating) {
      inline_dynamic_call(expr);
    } else if (called_builtin(*expr) == "filter" || called_builtin(*expr) == "for-each") {
      inline_loop(expr);
    } else if (expr->kind == Kind::call) {
      inline_call(expr);
    }
  }

private:
  /// The function that an expression is known to give, if it is small and has this arity.
  std::optional<Definition> definition_of(const Expr& expr, std::size_t arity) const {
    static const QName anonymous;
    const auto bound = bound_.find(referenced_variable(expr));
    const Expr& value = bound == bound_.end() ? expr : *bound->second;
    if (value.kind != Kind::inline_function) {
      return std::nullopt;
    }
    const auto& function = value.as<InlineFunction>();
    if (function.updating || function.parameters.size() != arity || !is_small_leaf(function[0])) {
      return std::nullopt;
    }
    return Definition{&anonymous, function.parameters, &function.result, &function[0]};
  }

  // local:f(A)  ->  let $parameter := A return BODY
  void inline_call(ExprPtr& call) {
    const FunctionDeclaration* callee = declared_callee(*call);
    if (callee != nullptr && !callee->updating && callee->body && is_small_leaf(*callee->body)) {
      call = applied({&callee->name, callee->parameters, &callee->result, callee->body.get()},
                     call->operands, *call);
    }
  }

  // let $f := function($x) { BODY } ... $f(A)  ->  ... let $x := A return BODY
  void inline_dynamic_call(ExprPtr& call) {
    const std::span<ExprPtr> arguments = std::span(call->operands).subspan(1);
    const auto is_placeholder = [](const ExprPtr& it) { return it->kind == Kind::placeholder; };
    const auto function = definition_of((*call)[0], arguments.size());
    if (function && std::ranges::none_of(arguments, is_placeholder)) {
      call = applied(*function, arguments, *call);
    }
  }

  // for-each(S, F)  ->  for $x in S return F($x)
  // filter(S, F)    ->  for $x in S where F($x) return $x
  void inline_loop(ExprPtr& call) {
    const auto function = definition_of((*call)[1], 1);
    if (!function) {
      return;
    }
    Variable& item = make_variable(program_, *call);
    ExprPtr flwor = make(Kind::flwor, *call, make_for(item, std::move(call->operands[0])));
    ExprPtr argument = make_reference(item, *call);
    ExprPtr result = applied(*function, {&argument, 1}, *call);
    if (called_builtin(*call) == "filter") {
      ExprPtr test =
          converted(std::move(result), SequenceType::of(Type::boolean), *function, std::nullopt);
      // The parameter's `let` goes before the `where`, in which a join can then be seen.
      if (test->kind == Kind::flwor && test->operands.size() == 2) {
        flwor->operands.push_back(std::move(test->operands[0]));
        hoist(test, test->operands[1]);
      }
      flwor->operands.push_back(inferred(make(Kind::where_clause, *call, std::move(test))));
      result = make_reference(item, *call);
    }
    flwor->operands.push_back(std::move(result));
    call = inferred(std::move(flwor));
  }

  ExprPtr applied(const Definition& function, std::span<ExprPtr> arguments, const Expr& near) {
    Cloner clone(program_);
    ExprPtr flwor = make(Kind::flwor, near);
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      Variable* parameter = clone.rename(function.parameters[i]);
      const SequenceType type =
          std::exchange(parameter->type, std::nullopt).value_or(SequenceType());
      flwor->operands.push_back(
          make_let(*parameter, converted(std::move(arguments[i]), type, function, i)));
    }
    ExprPtr result = converted(clone(*function.body), *function.result, function, std::nullopt);
    if (flwor->operands.empty()) {
      return result;
    }
    flwor->operands.push_back(std::move(result));
    return inferred(std::move(flwor));
  }

  Program& program_;
  /// The inline functions that variables are bound to.
  std::unordered_map<const Variable*, const Expr*> bound_;
};

}  // namespace

// A call of a small function becomes its body, with the conversions of the call, so that the other
// rewrites see through it.
void inline_functions(Program& program) {
  Inliner inliner(program);
  rewrite_bottom_up(program, [&inliner](ExprPtr& expr) { inliner.visit(expr); });
}

}  // namespace pando::ast
