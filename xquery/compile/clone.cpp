#include "xquery/compile/clone.hpp"

#include <algorithm>

namespace pando::ast {
namespace {

bool is_everyday(Kind kind) {
  switch (kind) {
    case Kind::switch_:
    case Kind::typeswitch:
    case Kind::try_:
    case Kind::window_clause:
    case Kind::group_by_clause:
    case Kind::order_by_clause:
    case Kind::count_clause:
    case Kind::function_reference:
    case Kind::inline_function:
    case Kind::dynamic_call: return false;
    default: return kind < Kind::insert || kind == Kind::document_order || kind == Kind::convert;
  }
}

bool is_planned(Kind kind) {
  return is_everyday(kind) || (kind >= Kind::group_by_clause && kind <= Kind::count_clause) ||
         kind == Kind::nth_child || (kind >= Kind::invariant && kind <= Kind::stage);
}

bool fits(const Expr& expr, bool (*is_allowed)(Kind), std::size_t& parts_left) {
  return parts_left-- > 0 && is_allowed(expr.kind) &&
         std::ranges::all_of(expr.operands, [&](const ExprPtr& operand) {
           return fits(*operand, is_allowed, parts_left);
         });
}

/// A new T with these members of the original.
template <class T, class... Members>
std::unique_ptr<T> copy_of(const Expr& original, Members... members) {
  auto copy = make<T>(original.kind, original);
  (((*copy).*members = original.as<T>().*members), ...);
  return copy;
}

}  // namespace

bool Cloner::takes(const Expr& expr, std::size_t most_parts) {
  return fits(expr, is_everyday, most_parts);
}

bool Cloner::takes_planned(const Expr& expr, std::size_t most_parts) {
  return fits(expr, is_planned, most_parts);
}

ExprPtr Cloner::operator()(const Expr& expr) {
  ExprPtr copy = without_operands(expr);
  copy->facts = expr.facts;
  for (const ExprPtr& operand : expr.operands) {
    copy->operands.push_back((*this)(*operand));
  }
  return copy;
}

Variable* Cloner::rename(const Variable* original) {
  if (original == nullptr) {
    return nullptr;
  }
  return renamed_[original] = &program_.variables.emplace_back(*original);
}

ExprPtr Cloner::without_operands(const Expr& expr) {
  switch (expr.kind) {
    case Kind::literal: return copy_of<Literal>(expr, &Literal::value);
    case Kind::variable: {
      const auto renamed = renamed_.find(referenced_variable(expr));
      return make_reference(
          renamed != renamed_.end() ? *renamed->second : *referenced_variable(expr), expr);
    }
    case Kind::global: return copy_of<GlobalReference>(expr, &GlobalReference::global);
    case Kind::value_comparison:
    case Kind::general_comparison:
    case Kind::node_comparison: return copy_of<Comparison>(expr, &Comparison::comparator);
    case Kind::arithmetic: return copy_of<Arithmetic>(expr, &Arithmetic::op);
    case Kind::step:
      return copy_of<Step>(expr, &Step::axis, &Step::test, &Step::in_axis_order,
                           &Step::after_slash);
    case Kind::path:
    case Kind::simple_map:
    case Kind::filter: {
      const FocusVariables& focus = expr.as<Focused>().focus;
      auto copy = copy_of<Focused>(expr);
      copy->focus = {rename(focus.item), rename(focus.position), rename(focus.size)};
      return copy;
    }
    case Kind::for_clause: {
      auto copy = copy_of<ForClause>(expr, &ForClause::allowing_empty);
      copy->variable = rename(expr.as<ForClause>().variable);
      copy->position = rename(expr.as<ForClause>().position);
      return copy;
    }
    case Kind::let_clause: {
      auto copy = copy_of<LetClause>(expr);
      copy->variable = rename(expr.as<LetClause>().variable);
      return copy;
    }
    case Kind::group_by_clause: {
      auto copy = copy_of<GroupByClause>(expr, &GroupByClause::keys);
      for (const Variable* result : expr.as<GroupByClause>().results) {
        copy->results.push_back(rename(result));
      }
      return copy;
    }
    case Kind::order_by_clause: return copy_of<OrderByClause>(expr, &OrderByClause::specs);
    case Kind::count_clause: {
      auto copy = copy_of<CountClause>(expr);
      copy->variable = rename(expr.as<CountClause>().variable);
      return copy;
    }
    case Kind::nth_child: return copy_of<NthChild>(expr, &NthChild::position);
    case Kind::join: {
      auto copy = copy_of<Join>(expr, &Join::comparator, &Join::general, &Join::tests_only);
      copy->focus.item = rename(expr.as<Join>().focus.item);
      return copy;
    }
    case Kind::stage: {
      auto copy = copy_of<Stage>(expr, &Stage::by_value, &Stage::summed);
      copy->document = rename(expr.as<Stage>().document);
      return copy;
    }
    case Kind::instance_of:
    case Kind::treat:
    case Kind::cast:
    case Kind::castable: return copy_of<TypeTest>(expr, &TypeTest::type);
    case Kind::convert:
      return copy_of<Conversion>(expr, &Conversion::type, &Conversion::function,
                                 &Conversion::argument, &Conversion::variable);
    case Kind::call: return copy_of<FunctionCall>(expr, &FunctionCall::name, &FunctionCall::callee);
    case Kind::element:
    case Kind::attribute:
    case Kind::processing_instruction:
    case Kind::namespace_:
      return copy_of<Constructor>(expr, &Constructor::name, &Constructor::computed_name,
                                  &Constructor::direct, &Constructor::namespaces);
    default: return copy_of<Expr>(expr);
  }
}

}  // namespace pando::ast
