#include "xquery/compile/shipping.hpp"

#include <algorithm>

#include "xquery/compile/clone.hpp"
#include "xquery/compile/infer.hpp"
#include "xquery/compile/scope.hpp"

namespace pando::ast {
namespace {

constexpr std::size_t largest_shipped = 400;
constexpr Effects binding_to_the_asker =
    Effects::reads_data | Effects::updates | Effects::observable | Effects::new_functions;

bool tests_operand(const Expr& expr, std::size_t index) {
  return expr.kind == Kind::where_clause || expr.kind == Kind::and_ || expr.kind == Kind::or_ ||
         (expr.kind == Kind::if_ && index == 0) || (expr.kind == Kind::filter && index == 1);
}

class MemberTaker {
public:
  MemberTaker(const Split& split, const Variables& known, Callback<Variable&(ExprPtr&)> row_for,
              std::vector<ExprPtr>& members)
      : split_(split),
        usages_(*split.flwor, split.usage),
        known_(known),
        row_for_(row_for),
        members_(members) {}

  bool take_operands(Expr& expr, Usage usage, std::size_t first = 0) {
    for (std::size_t i = first; i < expr.operands.size(); ++i) {
      ExprPtr& operand = expr.operands[i];
      if (is_unused_group(expr, i)) {
        operand = inferred(make(Kind::sequence, *operand));
      } else if (tests_operand(expr, i) && operand->facts.is_nodes()) {
        operand = make_call("exists", std::move(operand));
      }
      // A constructor within another is no copy, and takes its namespaces from that one.
      const bool is_nested = is_constructor(expr.kind) && is_constructor(operand->kind);
      if (!take(operand, usages_.of_operand(expr, i, usage), is_nested)) {
        return false;
      }
    }
    return true;
  }

private:
  bool is_unused_group(const Expr& expr, std::size_t index) const {
    return expr.kind == Kind::group_by_clause && index >= expr.as<GroupByClause>().keys.size() &&
           !uses(*split_.flwor, expr.as<GroupByClause>().results[index]);
  }

  bool take(ExprPtr& expr, Usage usage, bool is_nested) {
    if (std::ranges::none_of(known_, [&expr](const Variable* it) { return uses(*expr, it); })) {
      return true;
    }
    const bool atomic = expr->facts.is_atomics();
    if (is_nested || is_clause(expr->kind) || (!atomic && usage == Usage::identity) ||
        !split_.may_move(*expr, known_)) {
      return expr->kind != Kind::variable && take_operands(*expr, usage);
    }
    ExprPtr& member = members_.emplace_back(
        usage == Usage::atoms && !atomic ? make_call("data", std::move(expr)) : std::move(expr));
    Variable& row = row_for_(member);
    expr = make_member(row, members_.size(), *member);
    return true;
  }

  const Split& split_;
  Usages usages_;
  const Variables& known_;
  Callback<Variable&(ExprPtr&)> row_for_;
  std::vector<ExprPtr>& members_;
};

/// Gives a sorted FLWOR expression the clauses with which each document picks its own first tuples,
/// and says how many of those can be among the first of all.
std::optional<std::int64_t> sort_in_head(Split& split, std::optional<std::int64_t> wanted) {
  const std::span<ExprPtr> rest = split.rest();
  const Variables known = split.head_variables();
  if (rest.front()->kind != Kind::order_by_clause || !split.may_move(*rest.front(), known)) {
    return std::nullopt;
  }
  Cloner clone(split.program);
  std::vector<ExprPtr> added;
  const Expr& result = *rest.back();
  if (rest.size() > 3 && rest[1]->kind == Kind::count_clause &&
      rest[2]->kind == Kind::where_clause) {
    wanted = upper_bound_in((*rest[2])[0], rest[1]->as<CountClause>().variable);
  } else if (rest.size() > 2) {
    wanted.reset();
  } else if (wanted && allows_none(result.facts.occurrence)) {
    // A tuple that gives nothing must not take the place of one that does.
    if (!split.may_move(result, known)) {
      return std::nullopt;
    }
    added.push_back(inferred(make(Kind::where_clause, result, make_call("exists", clone(result)))));
  }
  if (wanted) {
    added.push_back(clone(*rest.front()));
    std::vector<ExprPtr>& clauses = split.flwor->operands;
    std::ranges::move(added, std::inserter(clauses, clauses.end() - std::ssize(rest)));
    split.head += added.size();
  }
  return wanted;
}

// for $x in C ! B order by K($x) return R($x)
//   ->  for $row in C ! (for $x in B return [K($x), R($x)]) order by $row?1 return $row?2
ExprPtr ship_tuples(Split& split, std::optional<std::int64_t> wanted) {
  wanted = sort_in_head(split, wanted);
  Variable& row = make_variable(split.program, *split.flwor);
  std::vector<ExprPtr> members;
  const auto same_row = [&row](ExprPtr& /*member*/) -> Variable& { return row; };
  if (!split.take_members(split.head_variables(), same_row, members)) {
    return nullptr;
  }
  ExprPtr stage = split.take_stage(std::move(members));
  split.loop_over_rows(row);
  if (wanted) {
    ExprPtr& body = stage->operands.back();
    const Expr& near = *body;
    body = make_call("subsequence", std::move(body), make_literal(Item::integer(1), near),
                     make_literal(Item::integer(*wanted), near));
  }
  return stage;
}

}  // namespace

void absorb(ExprPtr& expr, ExprPtr& input) {
  ExprPtr stage = std::move(input);
  input = std::move(stage->operands.back());
  if (expr->kind == Kind::flwor) {
    infer_node((*expr)[0]);
  }
  stage->operands.back() = inferred(std::move(expr));
  expr = inferred(std::move(stage));
}

std::optional<std::int64_t> upper_bound_in(const Expr& test, const Variable* counter) {
  if (counter == nullptr || !compares_atoms(test) || referenced_variable(test[0]) != counter) {
    return std::nullopt;
  }
  const Comparator comparator = test.as<Comparison>().comparator;
  if (comparator != Comparator::less && comparator != Comparator::less_equal &&
      comparator != Comparator::equal) {
    return std::nullopt;
  }
  return small_count(test[1].kind == Kind::range && small_count(test[1][0]) ? test[1][1] : test[1]);
}

ExprPtr make_row_stage(std::vector<ExprPtr> clauses, std::vector<ExprPtr> members) {
  ExprPtr row = make(Kind::square_array, *clauses.front());
  row->operands = std::move(members);
  ExprPtr tuples = make(Kind::flwor, *clauses.front());
  tuples->operands = std::move(clauses);
  tuples->operands.push_back(inferred(std::move(row)));
  absorb(tuples, (*tuples)[0].operands[0]);
  tuples->as<Stage>().by_value = true;
  return tuples;
}

Split::Split(Program& of_program, ExprPtr whole, Usage of_usage)
    : program(of_program),
      flwor(std::move(whole)),
      usage(of_usage),
      bound(variables_bound_in(*flwor)),
      rows(make_variable(program, *flwor)) {
  rows.name = QName("rows");
  while (is_pipelined((*flwor)[head].kind) && !(*flwor)[head].facts.has(binding_to_the_asker)) {
    ++head;
  }
}

Variables Split::head_variables() const {
  Variables variables;
  for (std::size_t i = 0; i < head; ++i) {
    for_each_bound((*flwor)[i], [&](const Variable& variable) { variables.insert(&variable); });
  }
  return variables;
}

bool Split::may_move(const Expr& expr, const Variables& known) const {
  return !expr.facts.has(binding_to_the_asker) &&
         std::ranges::all_of(free_variables(expr), [&](const Variable* variable) {
           return known.contains(variable) || !bound.contains(variable);
         });
}

bool Split::take_members(const Variables& known, Callback<Variable&(ExprPtr& member)> row_for,
                         std::vector<ExprPtr>& members) {
  const auto noted_row = [&](ExprPtr& member) -> Variable& {
    Variable& row = row_for(member);
    bound.insert(&row);
    return row;
  };
  return MemberTaker(*this, known, noted_row, members).take_operands(*flwor, usage, head);
}

ExprPtr Split::take_stage(std::vector<ExprPtr> members) {
  std::vector<ExprPtr>& operands = flwor->operands;
  const auto end = operands.begin() + static_cast<std::ptrdiff_t>(std::exchange(head, 0));
  std::vector<ExprPtr> clauses(std::move_iterator(operands.begin()), std::move_iterator(end));
  operands.erase(operands.begin(), end);
  return make_row_stage(std::move(clauses), std::move(members));
}

void Split::loop_over_rows(Variable& row) {
  row.name = QName("row");
  flwor->operands.insert(flwor->operands.begin(), make_for(row, make_reference(rows, *flwor)));
}

void ship_rows(Program& program, ExprPtr& flwor, Usage usage, std::optional<std::int64_t> wanted) {
  const Expr& input = (*flwor)[0][0];
  if (input.facts.is_atomics() || input.facts.has(Effects::observable) ||
      !Cloner::takes_planned(*flwor, largest_shipped)) {
    return;
  }
  const auto attempt_with = [&](Callback<ExprPtr(Split&)> plan) {
    Split split(program, Cloner(program)(*flwor), usage);
    ExprPtr attempt = plan(split);
    if (!attempt) {
      return false;
    }
    const Expr& near = *flwor;
    auto speculation = make<Speculation>(Kind::speculation, near, std::move(attempt),
                                         std::move(split.flwor), std::move(flwor));
    speculation->rows = &split.rows;
    flwor = inferred(std::move(speculation));
    return true;
  };
  if (!attempt_with([](Split& split) { return ship_join(split); }) &&
      !attempt_with([](Split& split) { return ship_groups(split); })) {
    attempt_with([wanted](Split& split) { return ship_tuples(split, wanted); });
  }
}

}  // namespace pando::ast
