#include "xquery/compile/bind.hpp"

#include <algorithm>
#include <unordered_set>

#include "xquery/compile/declarations.hpp"
#include "xquery/compile/static_error.hpp"
#include "xquery/model/limits.hpp"

namespace pando::compile {
namespace {

using ast::Expr;
using ast::ExprPtr;
using ast::Kind;
using ast::Variable;

class Binder {
public:
  Binder(ast::Program& program, Declarations& declarations)
      : program_(program), declarations_(declarations) {}

  void bind_program() {
    // By index: a use of an undeclared external variable adds a global.
    for (std::size_t i = 0; i < program_.globals.size(); ++i) {
      initializing_ = &program_.globals[i];
      bind_within({}, initializing_->value);
    }
    initializing_ = nullptr;
    for (ast::FunctionDeclaration& function : program_.functions) {
      bind_within(function.parameters, function.body);
    }
    bind_within({}, program_.context_item.value);
    bind(program_.body);
  }

private:
  void declare(Variable* variable) {
    if (variable) {
      scope_.push_back(variable);
    }
  }

  void bind_within(std::span<Variable* const> variables, ExprPtr& expr) {
    const std::size_t outer = scope_.size();
    for (Variable* variable : variables) {
      declare(variable);
    }
    if (expr) {
      bind(expr);
    }
    scope_.resize(outer);
  }

  void bind_operands(Expr& expr) {
    for (ExprPtr& operand : expr.operands) {
      bind(operand);
    }
  }

  void bind(ExprPtr& slot) {
    check_stack();
    Expr& expr = *slot;
    switch (expr.kind) {
      case Kind::variable: return bind_reference(slot);
      case Kind::call: return bind_call(slot);
      case Kind::function_reference: return bind_function(expr.as<ast::FunctionReference>());
      case Kind::inline_function:
        return bind_within(expr.as<ast::InlineFunction>().parameters, expr.operands[0]);
      case Kind::flwor:
      case Kind::some:
      case Kind::every: return bind_clauses(expr);
      case Kind::typeswitch: return bind_typeswitch(expr.as<ast::Typeswitch>());
      case Kind::try_: return bind_try(expr.as<ast::Try>());
      case Kind::transform: return bind_transform(expr.as<ast::Transform>());
      default: return bind_operands(expr);
    }
  }

  /// The innermost variable of this name among those from `first` on.
  Variable* find_local(const QName& name, std::size_t first = 0) const {
    for (std::size_t i = scope_.size(); i-- > first;) {
      if (scope_[i]->name == name) {
        return scope_[i];
      }
    }
    return nullptr;
  }

  void bind_reference(ExprPtr& slot) {
    auto& reference = slot->as<ast::VariableReference>();
    reference.variable = find_local(reference.name);
    if (reference.variable) {
      return;
    }
    auto global = std::make_unique<ast::GlobalReference>(Kind::global, slot->at, slot->statics);
    global->global = &declarations_.variable(reference.name, slot->at);
    if (global->global == initializing_) {
      raise_at(program_, slot->at, "XPST0008", "${} is not in scope in its own declaration",
               excerpt(reference.name.display()));
    }
    slot = std::move(global);
  }

  // xs:T(E)  ->  E cast as xs:T?
  void bind_call(ExprPtr& slot) {
    auto& call = slot->as<ast::FunctionCall>();
    call.callee = declarations_.function(call.name, call.operands.size(), call.at);
    bind_operands(call);
    if (call.callee.constructor) {
      auto cast = std::make_unique<ast::TypeTest>(Kind::cast, call.at, call.statics);
      cast->type = SequenceType::of(*call.callee.constructor, Occurrence::optional);
      cast->operands = std::move(call.operands);
      slot = std::move(cast);
    }
  }

  void bind_function(ast::FunctionReference& reference) {
    reference.callee = declarations_.function(reference.name, reference.arity, reference.at);
  }

  void bind_typeswitch(ast::Typeswitch& choice) {
    bind(choice.operands[0]);
    for (std::size_t i = 0; i < choice.cases.size(); ++i) {
      bind_within({&choice.cases[i].variable, 1}, choice.operands[i + 1]);
    }
  }

  void bind_try(ast::Try& attempt) {
    bind(attempt.operands[0]);
    for (std::size_t i = 0; i < attempt.catches.size(); ++i) {
      bind_within(attempt.catches[i].variables, attempt.operands[i + 1]);
    }
  }

  void bind_transform(ast::Transform& transform) {
    const std::size_t outer = scope_.size();
    for (std::size_t i = 0; i < transform.operands.size(); ++i) {
      bind(transform.operands[i]);
      declare(i < transform.copies.size() ? transform.copies[i] : nullptr);
    }
    scope_.resize(outer);
  }

  void bind_clauses(Expr& flwor) {
    const std::size_t outer = scope_.size();
    for (ExprPtr& operand : flwor.operands) {
      bind_clause(operand, outer);
    }
    scope_.resize(outer);
  }

  /// The variables of the tuple are those in scope from `tuple` on.
  void bind_clause(ExprPtr& slot, std::size_t tuple) {
    Expr& clause = *slot;
    switch (clause.kind) {
      case Kind::for_clause:
        bind_operands(clause);
        declare(clause.as<ast::ForClause>().variable);
        return declare(clause.as<ast::ForClause>().position);
      case Kind::let_clause:
        bind_operands(clause);
        return declare(clause.as<ast::LetClause>().variable);
      case Kind::count_clause: return declare(clause.as<ast::CountClause>().variable);
      case Kind::window_clause: return bind_window(clause.as<ast::WindowClause>());
      case Kind::group_by_clause: return bind_group_by(clause.as<ast::GroupByClause>(), tuple);
      default: return bind(slot);
    }
  }

  void bind_window(ast::WindowClause& window) {
    bind(window.operands[0]);
    for (std::size_t i = 1; i < window.operands.size(); ++i) {
      const ast::WindowClause::Boundary& side = i == 1 ? window.start : window.end;
      for (Variable* variable : {side.item, side.position, side.previous, side.next}) {
        declare(variable);
      }
      bind(window.operands[i]);
    }
    declare(window.variable);
  }

  void bind_group_by(ast::GroupByClause& group, std::size_t tuple) {
    std::unordered_set<QName> regrouped;
    for (const ExprPtr& operand : group.operands) {
      auto& key = operand->as<ast::VariableReference>();
      key.variable = find_local(key.name, tuple);
      if (!key.variable) {
        raise_at(program_, key.at, "XQST0094", "no earlier clause of this FLWOR binds ${}",
                 excerpt(key.name.display()));
      }
      regrouped.insert(key.name);
    }
    for (; scope_.size() > tuple; scope_.pop_back()) {
      if (regrouped.insert(scope_.back()->name).second) {
        group.operands.push_back(reference_to(*scope_.back(), group));
      }
    }
    for (const ExprPtr& operand : group.operands) {
      program_.variables.push_back({operand->as<ast::VariableReference>().name, operand->at});
      group.results.push_back(&program_.variables.back());
      declare(group.results.back());
    }
  }

  static ExprPtr reference_to(Variable& variable, const Expr& from) {
    auto reference =
        std::make_unique<ast::VariableReference>(Kind::variable, from.at, from.statics);
    reference->name = variable.name;
    reference->variable = &variable;
    return reference;
  }

  ast::Program& program_;
  Declarations& declarations_;
  /// The local variables in scope, innermost last.
  std::vector<Variable*> scope_;
  ast::GlobalVariable* initializing_ = nullptr;
};

}  // namespace

void bind_names(ast::Program& program, std::span<const syntax::Module> modules,
                std::span<const QName> externals) {
  Declarations declarations(program, modules, externals);
  Binder(program, declarations).bind_program();
}

}  // namespace pando::compile
