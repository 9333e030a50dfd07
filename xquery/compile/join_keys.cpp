#include "xquery/compile/join_keys.hpp"

#include <algorithm>

#include "xquery/compile/clone.hpp"
#include "xquery/compile/infer.hpp"
#include "xquery/compile/scope.hpp"

namespace pando::ast {
namespace {

constexpr std::size_t most_lets = 8;
constexpr std::size_t largest_key = 32;
constexpr std::size_t largest_condition = 200;

/// Whether an expression in clause `end` depends on the `for` at `loop`. Only lets lie between.
bool depends_on_loop(const Expr& expr, const Expr& flwor, std::size_t loop, std::size_t end) {
  const auto& clause = flwor[loop].as<ForClause>();
  std::vector<const Variable*> dependent{clause.variable, clause.position};
  const auto depends = [&dependent](const Expr& part) {
    return std::ranges::any_of(dependent, [&](const Variable* known) { return uses(part, known); });
  };
  for (std::size_t i = loop + 1; i < end; ++i) {
    if (depends(flwor[i])) {
      dependent.push_back(flwor[i].as<LetClause>().variable);
    }
  }
  return depends(expr);
}

/// The `for` before a `where`, if the condition compares something of it with an outer variable.
std::optional<std::size_t> joined_loop(const Expr& flwor, std::size_t where) {
  const Expr& test = flwor[where][0];
  std::size_t loop = where;
  while (loop > 0 && flwor[loop - 1].kind == Kind::let_clause) {
    --loop;
  }
  if (loop-- == 0 || where - loop > most_lets || flwor[loop].kind != Kind::for_clause ||
      flwor[loop].as<ForClause>().allowing_empty || !compares_atoms(test)) {
    return std::nullopt;
  }
  const bool left_is_key = depends_on_loop(test[0], flwor, loop, where);
  const bool joins = left_is_key != depends_on_loop(test[1], flwor, loop, where) &&
                     !free_variables(test[left_is_key ? 1 : 0]).empty();
  return joins ? std::optional(loop) : std::nullopt;
}

// for $b as T in B  ->  for $b in B, where B must match T*
void check_input_at_once(ForClause& clause) {
  auto check = make<Conversion>(Kind::convert, clause, std::move(clause.operands[0]));
  check->type = *std::exchange(clause.variable->type, std::nullopt);
  check->type.occurrence = Occurrence::any;
  check->variable = &clause.variable->name;
  clause.operands[0] = inferred(std::move(check));
}

// for $b at $i in B  ->  let $all := B for $i in 1 to count($all) let $b := $all[$i]
void loop_over_positions(Program& program, Expr& flwor, std::size_t loop) {
  auto& clause = flwor[loop].as<ForClause>();
  Variable& all = make_variable(program, clause);
  all.name = QName("all");
  ExprPtr before = make_let(all, std::move(clause.operands[0]));
  auto item = make<Focused>(Kind::filter, clause, make_reference(all, clause),
                            make_reference(*clause.position, clause));
  item->focus.item = &make_variable(program, clause);
  ExprPtr after = make_let(*clause.variable, inferred(std::move(item)));
  clause.variable = std::exchange(clause.position, nullptr);
  clause.operands[0] = inferred(make(Kind::range, clause, make_literal(Item::integer(1), clause),
                                     make_call("count", make_reference(all, clause))));
  const auto place = static_cast<std::ptrdiff_t>(loop);
  flwor.operands.insert(flwor.operands.begin() + place + 1, std::move(after));
  flwor.operands.insert(flwor.operands.begin() + place, std::move(before));
}

// let $k := K($b) where $k = $a  ->  let $k := K($b) where K($b) = $a
void expand_lets(Program& program, Expr& flwor, std::size_t loop, std::size_t where) {
  ExprPtr& test = flwor[where].operands[0];
  for (std::size_t i = where - 1; i > loop && size_of(*test) <= largest_condition; --i) {
    const Variable& variable = *flwor[i].as<LetClause>().variable;
    const Expr& value = flwor[i][0];
    if (!variable.type && is_repeatable(value) && Cloner::takes(value, largest_key)) {
      substitute(test, variable, [&](const Expr& /*use*/) { return Cloner(program)(value); });
    }
  }
}

}  // namespace

void expose_join_keys(Program& program, Expr& flwor) {
  for (std::size_t where = 0; where < flwor.operands.size(); ++where) {
    std::optional<std::size_t> loop =
        flwor[where].kind == Kind::where_clause ? joined_loop(flwor, where) : std::nullopt;
    if (!loop) {
      continue;
    }
    auto& clause = flwor[*loop].as<ForClause>();
    // A range may be far too long to hold, and a loop over it may stop early.
    const bool may_hold = is_repeatable(clause[0]) && clause[0].kind != Kind::range;
    if (may_hold && clause.variable->type && allows(clause.variable->type->occurrence, 1)) {
      check_input_at_once(clause);
    }
    if (may_hold && clause.position != nullptr && !uses(flwor[where], clause.position)) {
      loop_over_positions(program, flwor, *loop);
      ++*loop;
      where += 2;
    }
    if (clause.position == nullptr) {
      expand_lets(program, flwor, *loop, where);
    }
  }
}

}  // namespace pando::ast
