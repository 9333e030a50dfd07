#include <algorithm>

#include "xquery/compile/clone.hpp"
#include "xquery/compile/infer.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/compile/shipping.hpp"

namespace pando::ast {
namespace {

/// The places of a join over a stage and of all around it, outermost first; none unless that join
/// is the only reader of data among these.
std::vector<ExprPtr*> way_to_join(std::span<ExprPtr> exprs) {
  const auto reads = [](const ExprPtr& expr) { return expr->facts.has(Effects::reads_data); };
  std::vector<ExprPtr*> way;
  while (std::ranges::count_if(exprs, reads) == 1) {
    Expr& reader = **way.emplace_back(&*std::ranges::find_if(exprs, reads));
    if (reader.kind == Kind::join && reader[0].kind == Kind::stage) {
      return way;
    }
    exprs = reader.operands;
  }
  return {};
}

/// Whether its keys are equal just when they are the same key of a hash table, with no error.
bool has_plain_keys(const Join& join) {
  const auto class_of = [](const Expr& side) {
    const Type type = atomized(side.facts).type;
    return type == Type::untyped_atomic || is_string(type) ? Type::string
           : is_decimal(type)                              ? Type::decimal
           : type == Type::double_                         ? type
                                                           : Type::none;
  };
  return join.comparator == Comparator::equal && !join.statics->default_collation &&
         class_of(join[1]) == class_of(join[2]) && class_of(join[1]) != Type::none &&
         (join.general || (join[1].facts.at_most_one() && join[2].facts.at_most_one()));
}

/// The variables that take the items of a join, one at a time.
class Consumers {
public:
  /// Puts a `!` around the join where its items would otherwise be used as a whole.
  Consumers(Program& program, std::vector<ExprPtr*> way) : program_(program), way_(std::move(way)) {
    while (passes_items()) {
      if (parent().kind == Kind::filter) {
        variables.insert(parent().as<Focused>().focus.item);
      }
      way_.pop_back();
    }
    const std::string_view function = is_input() ? called_builtin(parent()) : "";
    if (is_input() && is_plain_for(parent())) {
      variables.insert(parent().as<ForClause>().variable);
      loop = &parent();
    } else if (is_input() && (parent().kind == Kind::simple_map ||
                              (parent().kind == Kind::path && parent()[1].facts.is_atomics()))) {
      parent().kind = Kind::simple_map;
      variables.insert(parent().as<Focused>().focus.item);
    } else if (function != "count" && function != "exists" && function != "empty") {
      map_steps();
    }
  }

  Variables variables;
  /// The `for` clause that takes them, if one does.
  const Expr* loop = nullptr;

private:
  Expr& parent() const { return **way_[way_.size() - 2]; }
  bool is_input() const { return way_.size() > 1 && &parent().operands[0] == way_.back(); }
  bool passes_items() const {
    return is_input() &&
           (parent().kind == Kind::invariant ||
            (parent().kind == Kind::filter && !is_positional(parent().as<Focused>())));
  }

  // J/a/b  ->  J ! ./a/b, when no node of J lies within another
  void map_steps() {
    ExprPtr& place = *way_.back();
    ExprPtr items = std::move(place);
    Variable& item = make_variable(program_, *items);
    item.facts = with_occurrence(items->facts, Occurrence::one);
    variables.insert(&item);
    place = make_reference(item, *items);
    const auto takes_step = [&] {
      const bool is_step = is_input() && parent().kind == Kind::step && items->facts.ordered;
      return is_step && (parent().as<Step>().axis == Axis::attribute ||
                         (parent().as<Step>().axis <= Axis::self && items->facts.disjoint));
    };
    while (takes_step() || passes_items()) {
      infer_node(parent());
      way_.pop_back();
    }
    const Expr& near = *items;
    auto each = make<Focused>(Kind::simple_map, near, std::move(items), std::move(*way_.back()));
    each->focus.item = &item;
    *way_.back() = inferred(std::move(each));
  }

  Program& program_;
  std::vector<ExprPtr*> way_;
};

/// A copy of a stage of rows that gives only those with one of these keys.
ExprPtr with_keys(Program& program, const Expr& stage, Variable& keys) {
  ExprPtr copy = Cloner(program)(stage);
  std::vector<ExprPtr>& clauses = copy->operands.back()->operands;
  const Expr& key = (*clauses.back())[0];
  ExprPtr test = make_semi_join(program, make_reference(keys, key), Cloner(program)(key), key);
  clauses.insert(clauses.end() - 1, inferred(make(Kind::where_clause, key, std::move(test))));
  return copy;
}

std::vector<ExprPtr> just(ExprPtr expr) {
  std::vector<ExprPtr> list;
  list.push_back(std::move(expr));
  return list;
}

}  // namespace

// for $a in A, $b in B[key(.) = probe($a)] return f(g($a), h($b))
//   ->  for $pair in the pairing of A ! [probe(.), g(.)] and B ! [key(.), h(.)], $b in $pair?2
//       return f($pair?1?2, $b?2)
ExprPtr ship_join(Split& split) {
  const std::vector<ExprPtr*> way = way_to_join(split.rest());
  if (way.empty()) {
    return nullptr;
  }
  auto& join = (*way.back())->as<Join>();
  Variable& item = *join.focus.item;
  const Variables left = split.head_variables();
  const auto is_inner = [&](const Variable* variable) { return split.bound.contains(variable); };
  if (!has_plain_keys(join) || std::ranges::any_of(free_variables(join[0]), is_inner) ||
      !split.may_move(join[1], {&item}) || !split.may_move(join[2], left)) {
    return nullptr;
  }

  Program& program = split.program;
  Variable& pair = make_variable(program, join);
  Variable& row = make_variable(program, join);
  split.bound.insert(&pair);
  ExprPtr matches = make_member(pair, 2, join);
  matches->facts = join.facts;
  const ExprPtr taken = std::exchange(*way.back(), std::move(matches));
  const Consumers right(program, way);
  split.bound.insert(right.variables.begin(), right.variables.end());
  const bool outer = right.loop != split.rest().front().get();

  std::vector<ExprPtr> left_members = just(make_call("data", std::move(join.operands[2])));
  std::vector<ExprPtr> right_members = just(make_call("data", std::move(join.operands[1])));
  const auto left_row = [&row](ExprPtr& /*member*/) -> Variable& { return row; };
  const auto right_row = [&](ExprPtr& member) -> Variable& {
    Variable* used = nullptr;
    for (const Variable* consumer : right.variables) {
      substitute(member, *consumer, [&](const Expr& use) {
        used = referenced_variable(use);
        return make_reference(item, use);
      });
    }
    return *used;
  };
  if (!split.take_members(left, left_row, left_members) ||
      !split.take_members(right.variables, right_row, right_members)) {
    return nullptr;
  }

  auto pairing = make<Pairing>(
      Kind::pairing, join, split.take_stage(std::move(left_members)),
      make_row_stage(just(make_for(item, std::move(join.operands[0]))), std::move(right_members)));
  pairing->outer = outer;
  pairing->keys = &make_variable(program, join);
  pairing->keys->name = QName("keys");
  pairing->keys->facts = facts_of(Type::any_atomic, Occurrence::any);
  for (const std::size_t side : {0, 1}) {
    pairing->operands.push_back(with_keys(program, (*pairing)[side], *pairing->keys));
  }
  row.name = QName("left");
  split.flwor->operands.insert(split.flwor->operands.begin(),
                               make_let(row, make_member(pair, 1, join)));
  split.loop_over_rows(pair);
  return inferred(std::move(pairing));
}

}  // namespace pando::ast
