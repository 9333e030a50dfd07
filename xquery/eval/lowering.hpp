#pragma once

#include <unordered_map>
#include <unordered_set>

#include "xquery/eval/conversion.hpp"
#include "xquery/eval/procedure.hpp"

namespace pando::eval {

struct Plan;

/// Turns the tree of one procedure into operators, and its variables into slots. An operator's
/// constructor calls back to it for its operands.
class Lowering {
public:
  /// Fills in `procedure`. The frame starts with `parameters`.
  static void lower_into(Procedure& procedure, Plan& plan, const ast::Expr& body,
                         std::span<const ast::Variable* const> parameters);

  OperatorPtr operator()(const ast::Expr& expr);
  std::vector<OperatorPtr> all(std::span<const ast::ExprPtr> exprs);
  /// With the function conversion rules applied, unless its static type makes that needless.
  OperatorPtr converted(const ast::Expr& expr, const SequenceType& type, Role role);
  /// Checked against a type, unless its static type makes that needless.
  OperatorPtr checked(const ast::Expr& expr, const SequenceType& type, Role role);

  Slot slot(const ast::Variable& variable);
  std::optional<Slot> slot(const ast::Variable* variable) {
    return variable != nullptr ? std::optional(slot(*variable)) : std::nullopt;
  }
  std::vector<Slot> slots(std::span<const ast::Variable* const> variables);
  StepId new_step();
  MemoId new_memo();

  bool is_tail_call(const ast::Expr& call) const { return tail_calls_.contains(&call); }
  bool is_last_use(const ast::Expr& variable) const { return last_uses_.contains(&variable); }
  Plan& plan() const { return plan_; }

private:
  explicit Lowering(Plan& plan) : plan_(plan) {}

  Plan& plan_;
  std::unordered_map<const ast::Variable*, Slot> slots_;
  std::unordered_set<const ast::Expr*> tail_calls_;
  std::unordered_set<const ast::Expr*> last_uses_;
};

/// Gives a procedure its declared types.
void declare(Procedure& procedure, std::span<const ast::Variable* const> parameters,
             const SequenceType& result);

template <class T>
OperatorPtr make_operator(Lowering& lowering, const ast::Expr& expr) {
  return std::make_unique<T>(lowering, expr);
}

// One for each file of operators; each takes the kinds of expression that its name says.
OperatorPtr lower_primary(Lowering& lowering, const ast::Expr& expr);
OperatorPtr lower_comparison(Lowering& lowering, const ast::Expr& expr);
OperatorPtr lower_arithmetic(Lowering& lowering, const ast::Expr& expr);
OperatorPtr lower_conditional(Lowering& lowering, const ast::Expr& expr);
OperatorPtr lower_step(Lowering& lowering, const ast::Expr& expr);
/// Null unless the expression ends in child or attribute steps that need no sort.
OperatorPtr lower_child_path(Lowering& lowering, const ast::Expr& expr);
OperatorPtr lower_path(Lowering& lowering, const ast::Expr& expr);
OperatorPtr lower_filter(Lowering& lowering, const ast::Expr& expr);
/// Returns `filter` itself unless it selects a stretch of positions.
OperatorPtr narrow_to_positions(Lowering& lowering, const ast::Expr& expr, const Operator& input,
                                OperatorPtr filter);
OperatorPtr lower_flwor(Lowering& lowering, const ast::Expr& expr);
OperatorPtr lower_type_test(Lowering& lowering, const ast::Expr& expr);
OperatorPtr lower_call(Lowering& lowering, const ast::Expr& expr);
/// Null unless the built-in function has an operator that streams its argument.
OperatorPtr lower_intrinsic(Lowering& lowering, const ast::Expr& call);
OperatorPtr lower_container(Lowering& lowering, const ast::Expr& expr);
OperatorPtr lower_constructor(Lowering& lowering, const ast::Expr& expr);
OperatorPtr lower_update(Lowering& lowering, const ast::Expr& expr);
/// An updating expression that leaves no update pending if it fails, as the body of a `try` must.
OperatorPtr lower_all_or_nothing(Lowering& lowering, const ast::Expr& expr);
OperatorPtr lower_indexed(Lowering& lowering, const ast::Expr& expr);
OperatorPtr lower_invariant(Lowering& lowering, const ast::Expr& expr);
OperatorPtr lower_join(Lowering& lowering, const ast::Expr& expr);
OperatorPtr lower_stage(Lowering& lowering, const ast::Expr& expr);
OperatorPtr lower_viewed(Lowering& lowering, const ast::Expr& expr);
OperatorPtr lower_shipped_rows(Lowering& lowering, const ast::Expr& expr);

}  // namespace pando::eval
