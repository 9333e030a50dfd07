#pragma once

#include "xquery/compile/scope.hpp"
#include "xquery/compile/usage.hpp"

/// A FLWOR expression over a stage that sorts, groups or joins cannot run a document at a time. But
/// the stage can give **rows**: arrays of just the values that the rest needs of each tuple. The
/// asking peer then opens no document.
namespace pando::ast {

/// Makes a Speculation of a FLWOR expression that starts with a `for` over a stage, if it can. Of
/// the result, no more than the first `wanted` items are used.
void ship_rows(Program& program, ExprPtr& flwor, Usage usage, std::optional<std::int64_t> wanted);

/// f(stage(B))  ->  stage(f(B)), where `input` is the place of the stage inside `expr`.
void absorb(ExprPtr& expr, ExprPtr& input);

/// The highest value of a counter that passes a test such as `$n <= 10` or `$n = 1 to 10`.
std::optional<std::int64_t> upper_bound_in(const Expr& test, const Variable* counter);

/// A FLWOR expression that is being cut in two. Its head is the clauses that run where the
/// documents lie. Nothing of it is of use after a step has failed.
class Split {
public:
  Split(Program& of_program, ExprPtr whole, Usage of_usage);

  /// The clauses after the head, and the result.
  std::span<ExprPtr> rest() const { return std::span(flwor->operands).subspan(head); }
  /// Those that the head binds for the rest.
  Variables head_variables() const;
  /// Whether it can be computed at a holder that knows `known`, and those outside the FLWOR.
  bool may_move(const Expr& expr, const Variables& known) const;

  /// Moves each largest part of the rest that uses `known` to the end of `members`, and puts a
  /// lookup in the row that `row_for` names in its place. False if some use needs the very nodes.
  bool take_members(const Variables& known, Callback<Variable&(ExprPtr& member)> row_for,
                    std::vector<ExprPtr>& members);
  /// Takes the head away, as a stage that gives a row for each tuple.
  ExprPtr take_stage(std::vector<ExprPtr> members);
  /// Starts what is left with `for $row in $rows`.
  void loop_over_rows(Variable& row);

  Program& program;
  ExprPtr flwor;
  Usage usage;
  std::size_t head = 1;
  /// All that are bound anywhere inside.
  Variables bound;
  /// What the attempt is bound to.
  Variable& rows;
};

/// The stage that gives a row for each tuple of some clauses, of which the first is over a stage.
ExprPtr make_row_stage(std::vector<ExprPtr> clauses, std::vector<ExprPtr> members);

// Each gives the attempt, and leaves the result as `split.flwor`; or null.
ExprPtr ship_groups(Split& split);
ExprPtr ship_join(Split& split);

}  // namespace pando::ast
