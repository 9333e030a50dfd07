// FLWOR and quantified expressions (XQuery 3.12, 3.16).

#include <algorithm>

#include "xquery/model/collation.hpp"
#include "xquery/syntax/expression_parser.hpp"

namespace pando::syntax {

using ast::ExprPtr;

ExprPtr ExpressionParser::flwor() {
  ExprPtr flwor = make(Kind::flwor, in_.peek().at);
  while (!in_.accept("return")) {
    if (in_.at("replicate")) {
      flwor->operands.push_back(replicate());
      return flwor;
    }
    if (!clauses(*flwor)) {
      in_.expected("'return'");
    }
  }
  flwor->operands.push_back(expr_single());
  return flwor;
}

/// Parses one clause as written, which may be several in the tree. False if none starts here.
bool ExpressionParser::clauses(ast::Expr& flwor) {
  if (in_.at("for", "tumbling") || in_.at("for", "sliding")) {
    add_clause(flwor, window_clause());
  } else if (in_.at("for") || in_.at("let")) {
    const bool iterates = in_.take().is("for");
    do {
      add_clause(flwor, iterates ? for_binding() : let_binding());
    } while (in_.accept(","));
  } else if (in_.at("where")) {
    const Offset at = in_.take().at;
    add_clause(flwor, make(Kind::where_clause, at, expr_single()));
  } else if (in_.at("group")) {
    add_clause(flwor, group_by_clause(flwor));
  } else if (in_.at("order") || in_.at("stable")) {
    add_clause(flwor, order_by_clause());
  } else if (in_.at("count", "$")) {
    auto count = begin<ast::CountClause>(Kind::count_clause);
    count->variable = variable();
    add_clause(flwor, std::move(count));
  } else {
    return false;
  }
  return true;
}

/// Clauses are siblings in the tree, but each runs inside the one before, so they count as nested.
void ExpressionParser::add_clause(ast::Expr& parent, ExprPtr clause) {
  nesting_.descend();
  parent.operands.push_back(std::move(clause));
}

ExprPtr ExpressionParser::for_binding() {
  auto clause = make<ast::ForClause>(Kind::for_clause, in_.peek().at);
  clause->variable = typed_variable();
  clause->allowing_empty = in_.accept("allowing", "empty");
  if (in_.accept("at")) {
    clause->position = variable();
    if (clause->position->name == clause->variable->name) {
      in_.reject(clause->position->at.offset, "XQST0089",
                 "${} cannot name both an item and its position",
                 excerpt(clause->variable->name.display()));
    }
  }
  in_.expect("in");
  clause->operands.push_back(expr_single());
  return clause;
}

ExprPtr ExpressionParser::let_binding() {
  auto clause = make<ast::LetClause>(Kind::let_clause, in_.peek().at);
  clause->variable = typed_variable();
  in_.expect(":=");
  clause->operands.push_back(expr_single());
  return clause;
}

ExprPtr ExpressionParser::window_clause() {
  auto window = begin<ast::WindowClause>(Kind::window_clause);
  window->sliding = in_.choose("sliding", "tumbling");
  in_.expect("window");
  window->variable = typed_variable();
  in_.expect("in");
  window->operands.push_back(expr_single());
  in_.expect("start");
  window->operands.push_back(window_condition(window->start));
  window->only_end = in_.accept("only");
  if (window->sliding || window->only_end || in_.at("end")) {
    in_.expect("end");
    window->operands.push_back(window_condition(window->end));
  }
  check_distinct(*window);
  return window;
}

ExprPtr ExpressionParser::window_condition(ast::WindowClause::Boundary& boundary) {
  boundary.item = in_.at("$") ? variable() : nullptr;
  boundary.position = in_.accept("at") ? variable() : nullptr;
  boundary.previous = in_.accept("previous") ? variable() : nullptr;
  boundary.next = in_.accept("next") ? variable() : nullptr;
  in_.expect("when");
  return expr_single();
}

void ExpressionParser::check_distinct(const ast::WindowClause& window) {
  std::vector<QName> seen{window.variable->name};
  for (const ast::WindowClause::Boundary& side : {window.start, window.end}) {
    for (const ast::Variable* bound : {side.item, side.position, side.previous, side.next}) {
      if (!bound) {
        continue;
      }
      if (std::ranges::count(seen, bound->name) > 0) {
        in_.reject(bound->at.offset, "XQST0103", "this window clause binds ${} twice",
                   excerpt(bound->name.display()));
      }
      seen.push_back(bound->name);
    }
  }
}

ExprPtr ExpressionParser::group_by_clause(ast::Expr& flwor) {
  auto group = begin<ast::GroupByClause>(Kind::group_by_clause);
  in_.expect("by");
  do {
    const Offset at = in_.peek().at;
    const QName name = names_.variable_name();
    std::optional<SequenceType> type = types_.type_declaration();
    if (type || in_.at(":=")) {
      in_.expect(":=");
      auto let = make<ast::LetClause>(Kind::let_clause, at, expr_single());
      let->variable = new_variable(name, at);
      add_clause(flwor, std::move(let));
    }
    add_clause(*group, reference_to(name, at));
    group->keys.push_back({collation(), std::move(type)});
  } while (in_.accept(","));
  return group;
}

/// Every sort is stable, so `stable` changes nothing.
ExprPtr ExpressionParser::order_by_clause() {
  auto order = make<ast::OrderByClause>(Kind::order_by_clause, in_.peek().at);
  in_.accept("stable");
  in_.expect("order");
  in_.expect("by");
  do {
    order->operands.push_back(expr_single());
    ast::OrderByClause::Spec& spec = order->specs.emplace_back();
    spec.descending = !in_.accept("ascending") && in_.accept("descending");
    spec.empty_greatest =
        in_.accept("empty") ? in_.choose("greatest", "least") : defaults_.empty_greatest;
    spec.collation = collation();
  } while (in_.accept(","));
  return order;
}

/// `collation URI`, or else the default.
std::shared_ptr<const Collation> ExpressionParser::collation() {
  const StaticContext& statics = names_.statics();
  if (!in_.accept("collation")) {
    return statics.default_collation;
  }
  const Offset at = in_.peek().at;
  const std::string uri = in_.take_uri();
  try {
    return find_collation(uri, statics.base_uri, "XQST0076");
  } catch (const Error& error) {
    in_.raise_at(at, error);
  }
}

ExprPtr ExpressionParser::quantified() {
  ExprPtr quantified = begin(in_.at("some") ? Kind::some : Kind::every);
  do {
    auto clause = make<ast::ForClause>(Kind::for_clause, in_.peek().at);
    clause->variable = typed_variable();
    in_.expect("in");
    clause->operands.push_back(expr_single());
    add_clause(*quantified, std::move(clause));
  } while (in_.accept(","));
  in_.expect("satisfies");
  quantified->operands.push_back(expr_single());
  return quantified;
}

}  // namespace pando::syntax
