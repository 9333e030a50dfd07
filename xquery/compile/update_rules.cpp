#include "xquery/compile/update_rules.hpp"

#include "xquery/compile/static_error.hpp"
#include "xquery/compile/usage.hpp"
#include "xquery/functions/library.hpp"
#include "xquery/model/limits.hpp"

namespace pando::compile {
namespace {

using ast::Expr;
using ast::Kind;

/// A vacuous expression gives neither a value nor an update, and so may stand for either.
enum class Category : std::uint8_t { vacuous, simple, updating };

Category category_of_call(const ast::Callee& callee) {
  if (callee.declared) {
    return callee.declared->updating ? Category::updating : Category::simple;
  }
  if (callee.builtin->builtin->uses == Uses::updates) {
    return Category::updating;
  }
  return callee.builtin->name.is(ns::fn, "error") ? Category::vacuous : Category::simple;
}

/// The category of an expression that has no branches.
Category own_category(const Expr& expr) {
  switch (expr.kind) {
    case Kind::call: return category_of_call(expr.as<ast::FunctionCall>().callee);
    case Kind::dynamic_call:
      return expr.as<ast::DynamicCall>().updating ? Category::updating : Category::simple;
    default: return is_update(expr.kind) ? Category::updating : Category::simple;
  }
}

class Checker {
public:
  explicit Checker(const ast::Program& program) : program_(program) {}

  Category category(const Expr& expr) const {
    check_stack();
    switch (expr.kind) {
      case Kind::sequence:
      case Kind::try_:
      case Kind::if_:
      case Kind::typeswitch:
      case Kind::switch_:
      case Kind::flwor:
      case Kind::simple_map: return common_category(expr);
      case Kind::inline_function:
        require(expr[0], expr.as<ast::InlineFunction>().updating);
        return Category::simple;
      case Kind::transform:
        for (std::size_t i = 0; i < expr.operands.size(); ++i) {
          require(expr[i], i == expr.as<ast::Transform>().copies.size());
        }
        return Category::simple;
      default:
        for (const ast::ExprPtr& operand : expr.operands) {
          require(*operand, false);
        }
        return own_category(expr);
    }
  }

  void require(const Expr& expr, bool updating) const {
    const Category found = category(expr);
    if (found == Category::updating && !updating) {
      raise_at(program_, expr.at, "XUST0001", "an update cannot stand where a value is needed");
    }
    if (found == Category::simple && updating) {
      raise_at(program_, expr.at, "XUST0002", "an update is needed here, but this gives a value");
    }
  }

private:
  Category common_category(const Expr& expr) const {
    Category common = Category::vacuous;
    for (std::size_t i = 0; i < expr.operands.size(); ++i) {
      if (expr.kind != Kind::try_ && !passes_through(expr, i)) {
        require(expr[i], false);
      } else if (const Category found = category(expr[i]); found != Category::vacuous) {
        if (common != Category::vacuous && common != found) {
          raise_at(program_, expr[i].at, "XUST0001", "updates and values cannot be mixed");
        }
        common = found;
      }
    }
    return common;
  }

  const ast::Program& program_;
};

}  // namespace

void check_update_rules(ast::Program& program) {
  const Checker checker(program);
  for (const ast::GlobalVariable& global : program.globals) {
    if (global.value) {
      checker.require(*global.value, false);
    }
  }
  for (const ast::FunctionDeclaration& function : program.functions) {
    checker.require(*function.body, function.updating);
  }
  if (program.context_item.value) {
    checker.require(*program.context_item.value, false);
  }
  program.updating = checker.category(*program.body) == Category::updating;
}

}  // namespace pando::compile
