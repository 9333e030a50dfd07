#include "xquery/eval/lowering.hpp"

#include "xquery/compile/last_uses.hpp"
#include "xquery/compile/static_type.hpp"
#include "xquery/compile/tail_calls.hpp"
#include "xquery/eval/plan.hpp"
#include "xquery/model/limits.hpp"

namespace pando::eval {

using ast::Kind;

void Lowering::lower_into(Procedure& procedure, Plan& plan, const ast::Expr& body,
                          std::span<const ast::Variable* const> parameters) {
  Lowering lowering(plan);
  lowering.slots(parameters);
  ast::for_each_tail_call(body, [&](const ast::Expr& call) { lowering.tail_calls_.insert(&call); });
  if (!parameters.empty() && plan.is_optimized()) {
    ast::for_each_last_use(body, [&](const ast::Expr& use) { lowering.last_uses_.insert(&use); });
  }
  procedure.source = &body;
  procedure.frame.assign(parameters.begin(), parameters.end());
  procedure.converts_result = !ast::proves(body.facts, procedure.signature.result);
  procedure.body = lowering(body);
  procedure.slot_count = lowering.slots_.size();
}

OperatorPtr Lowering::operator()(const ast::Expr& expr) {
  check_stack();
  if (OperatorPtr path = lower_child_path(*this, expr)) {
    return path;
  }
  switch (expr.kind) {
    case Kind::literal:
    case Kind::sequence:
    case Kind::variable:
    case Kind::global:
    case Kind::context_item:
    case Kind::range:
    case Kind::concatenate:
    case Kind::string_constructor: return lower_primary(*this, expr);
    case Kind::value_comparison:
    case Kind::general_comparison:
    case Kind::node_comparison: return lower_comparison(*this, expr);
    case Kind::arithmetic:
    case Kind::negate:
    case Kind::unary_plus: return lower_arithmetic(*this, expr);
    case Kind::or_:
    case Kind::and_:
    case Kind::if_:
    case Kind::switch_:
    case Kind::typeswitch:
    case Kind::try_: return lower_conditional(*this, expr);
    case Kind::step: return lower_step(*this, expr);
    case Kind::root:
    case Kind::path:
    case Kind::simple_map:
    case Kind::union_:
    case Kind::intersect:
    case Kind::except:
    case Kind::nth_child:
    case Kind::document_order: return lower_path(*this, expr);
    case Kind::filter: return lower_filter(*this, expr);
    case Kind::flwor: return lower_flwor(*this, expr);
    case Kind::instance_of:
    case Kind::treat:
    case Kind::convert:
    case Kind::cast:
    case Kind::castable: return lower_type_test(*this, expr);
    case Kind::call:
    case Kind::function_reference:
    case Kind::inline_function:
    case Kind::dynamic_call: return lower_call(*this, expr);
    case Kind::map:
    case Kind::square_array:
    case Kind::curly_array:
    case Kind::lookup: return lower_container(*this, expr);
    case Kind::document:
    case Kind::element:
    case Kind::attribute:
    case Kind::text:
    case Kind::comment:
    case Kind::processing_instruction:
    case Kind::namespace_: return lower_constructor(*this, expr);
    case Kind::indexed: return lower_indexed(*this, expr);
    case Kind::invariant: return lower_invariant(*this, expr);
    case Kind::join: return lower_join(*this, expr);
    case Kind::stage: return lower_stage(*this, expr);
    case Kind::viewed: return lower_viewed(*this, expr);
    case Kind::speculation:
    case Kind::pairing: return lower_shipped_rows(*this, expr);
    case Kind::insert:
    case Kind::delete_:
    case Kind::replace_node:
    case Kind::replace_value:
    case Kind::rename:
    case Kind::transform: return lower_update(*this, expr);
    default: throw std::logic_error("an expression of this kind has no operator of its own");
  }
}

std::vector<OperatorPtr> Lowering::all(std::span<const ast::ExprPtr> exprs) {
  std::vector<OperatorPtr> operators;
  operators.reserve(exprs.size());
  for (const ast::ExprPtr& expr : exprs) {
    operators.push_back((*this)(*expr));
  }
  return operators;
}

Slot Lowering::slot(const ast::Variable& variable) {
  const Slot next{static_cast<std::uint32_t>(slots_.size())};
  return slots_.try_emplace(&variable, next).first->second;
}

std::vector<Slot> Lowering::slots(std::span<const ast::Variable* const> variables) {
  std::vector<Slot> result;
  for (const ast::Variable* variable : variables) {
    result.push_back(slot(*variable));
  }
  return result;
}

StepId Lowering::new_step() {
  return StepId{plan_.step_count++};
}

MemoId Lowering::new_memo() {
  return MemoId{plan_.memo_count++};
}

void declare(Procedure& procedure, std::span<const ast::Variable* const> parameters,
             const SequenceType& result) {
  for (const ast::Variable* parameter : parameters) {
    procedure.signature.parameters.push_back(parameter->type.value_or(SequenceType()));
  }
  procedure.signature.result = result;
}

}  // namespace pando::eval
