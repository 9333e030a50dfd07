#include <algorithm>

#include "xquery/compile/infer.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/compile/shipping.hpp"

namespace pando::ast {
namespace {

/// Finds what each document can compute of its share of a group.
class Partials {
public:
  Partials(Split& split, const GroupByClause& clause)
      : split_(split), usages_(*split.flwor, split.usage) {
    const Variables own = variables_in_own_document();
    for (std::size_t i = clause.keys.size(); i < clause.results.size(); ++i) {
      grouped_.insert(clause.results[i]);
      if (own.contains(referenced_variable(clause[i]))) {
        own_.insert(clause.results[i]);
      }
    }
  }

  /// False if some use of a group needs the very nodes.
  bool take_operands(Expr& expr, Usage usage, std::size_t first = 0) {
    for (std::size_t i = first; i < expr.operands.size(); ++i) {
      if (!take(expr.operands[i], usages_.of_operand(expr, i, usage))) {
        return false;
      }
    }
    return true;
  }

  /// For each, the variable that stands for the shares of all documents, end to end.
  std::vector<std::pair<ExprPtr, Variable*>> taken;

private:
  static bool stays_within(const Variables& starts, const Expr& expr) {
    return std::ranges::any_of(starts, [&expr](const Variable* start) {
      return reach_from(*start, expr) != Reach::anywhere;
    });
  }

  Variables variables_in_own_document() const {
    const Expr& flwor = *split_.flwor;
    const auto& stage = flwor[0][0].as<Stage>();
    Variables own{stage.document};
    for (std::size_t i = 0; i < split_.head; ++i) {
      if (stays_within(own, i == 0 ? stage.body() : flwor[i][0])) {
        for_each_bound(flwor[i], [&own](const Variable& variable) { own.insert(&variable); });
      }
    }
    return own;
  }

  /// Whether its value for a group is that for each document's share of it, end to end.
  bool distributes(const Expr& expr) const {
    std::size_t uses = 0;
    for_each_subexpression(expr, [&](const Expr& part) {
      uses += grouped_.contains(referenced_variable(part)) ? 1 : 0;
    });
    return uses == 1 && split_.may_move(expr, grouped_) && follows_items(expr);
  }

  bool follows_items(const Expr& expr) const {
    switch (expr.kind) {
      case Kind::variable: return grouped_.contains(referenced_variable(expr));
      case Kind::nth_child:
      case Kind::step: return stays_within(own_, expr[0]) && follows_items(expr[0]);
      case Kind::filter: return !is_positional(expr.as<Focused>()) && follows_items(expr[0]);
      case Kind::path:
      case Kind::simple_map:
        return !counts_items(expr.as<Focused>()) &&
               (expr.kind == Kind::simple_map || expr[1].facts.is_atomics()) &&
               follows_items(expr[0]);
      case Kind::flwor:
        return is_plain_for(expr[0]) && follows_items(expr[0][0]) &&
               std::ranges::all_of(clauses_of(expr), [](const ExprPtr& clause) {
                 return is_pipelined(clause->kind);
               });
      default: return called_builtin(expr) == "data" && follows_items(expr[0]);
    }
  }

  bool take(ExprPtr& expr, Usage usage) {
    if (expr->kind == Kind::call && expr->operands.size() == 1 && distributes((*expr)[0]) &&
        take_aggregate(expr)) {
      return true;
    }
    if ((usage != Usage::identity || expr->facts.is_atomics()) && distributes(*expr)) {
      expr = share(usage == Usage::atoms ? make_call("data", std::move(expr)) : std::move(expr));
      return true;
    }
    return !grouped_.contains(referenced_variable(*expr)) && take_operands(*expr, usage);
  }

  // count(G)  ->  sum(the count of each share)
  bool take_aggregate(ExprPtr& call) {
    const std::string_view name = called_builtin(*call);
    ExprPtr& argument = call->operands[0];
    const Type type = atomized(argument->facts).type;
    // Doubles would round otherwise if they were summed in parts, and mixed types be promoted so.
    const bool is_extreme = (name == "min" || name == "max") &&
                            (type == Type::untyped_atomic || type == Type::double_ ||
                             type == Type::string || is_decimal(type));
    if (name == "count" || name == "exists" || name == "empty") {
      ExprPtr total = make_call("sum", share(make_call("count", std::move(argument))));
      call = name == "count" ? std::move(total)
                             : make_call(name == "exists" ? "boolean" : "not", std::move(total));
    } else if (is_extreme || name == "distinct-values" || (name == "sum" && is_decimal(type))) {
      argument = share(make_call(name, std::move(argument)));
    } else {
      return false;
    }
    return true;
  }

  ExprPtr share(ExprPtr partial) {
    Variable& all = make_variable(split_.program, *partial);
    all.name = QName("shares");
    split_.bound.insert(&all);
    return make_reference(all, *taken.emplace_back(std::move(partial), &all).first);
  }

  Split& split_;
  Usages usages_;
  /// The variables that hold a group's values; and of those, the ones with nodes that each came
  /// from the document of its tuple.
  Variables grouped_;
  Variables own_;
};

}  // namespace

// for $x in C ! B group by $k return f($k, count($x))
//   ->  for $row in C ! (for $x in B group by $k return [$k, count($x)])
//       group by $k := $row?1, with $shares := $row?2 return f($k, sum($shares))
ExprPtr ship_groups(Split& split) {
  if (split.rest().front()->kind != Kind::group_by_clause) {
    return nullptr;
  }
  auto& there = split.rest().front()->as<GroupByClause>();
  Partials partials(split, there);
  if (!partials.take_operands(*split.flwor, split.usage, ++split.head)) {
    return nullptr;
  }

  auto here = make<GroupByClause>(Kind::group_by_clause, there);
  here->keys = there.keys;
  std::vector<ExprPtr> members;
  for (std::size_t i = 0; i < there.keys.size(); ++i) {
    here->results.push_back(std::exchange(there.results[i], &make_variable(split.program, there)));
    there.results[i]->name = here->results[i]->name;
    members.push_back(make_reference(*there.results[i], there));
  }
  for (auto& [partial, all] : partials.taken) {
    here->results.push_back(all);
    members.push_back(std::move(partial));
  }
  Variable& row = make_variable(split.program, there);
  for (std::size_t number = 1; number <= members.size(); ++number) {
    here->operands.push_back(make_member(row, number, there));
  }
  ExprPtr stage = split.take_stage(std::move(members));
  split.flwor->operands.insert(split.flwor->operands.begin(), std::move(here));
  split.loop_over_rows(row);
  return stage;
}

}  // namespace pando::ast
