// The expressions that choose one branch: if, switch, typeswitch and try.

#include "xquery/syntax/expression_parser.hpp"

namespace pando::syntax {

using ast::ExprPtr;

ExprPtr ExpressionParser::condition() {
  in_.expect("(");
  ExprPtr tested = expr();
  in_.expect(")");
  return tested;
}

ExprPtr ExpressionParser::if_expr() {
  ExprPtr choice = begin(Kind::if_);
  choice->operands.push_back(condition());
  in_.expect("then");
  choice->operands.push_back(expr_single());
  if (!in_.accept("else")) {
    in_.expected("'else' (write 'else ()' for nothing)");
  }
  choice->operands.push_back(expr_single());
  return choice;
}

ExprPtr ExpressionParser::switch_expr() {
  auto choice = begin<ast::Switch>(Kind::switch_);
  choice->operands.push_back(condition());
  in_.expect("case");
  do {
    std::size_t& cases = choice->case_counts.emplace_back();
    do {
      choice->operands.push_back(expr_single());
      ++cases;
    } while (in_.accept("case"));
    in_.expect("return");
    choice->operands.push_back(expr_single());
  } while (in_.choose("case", "default"));
  in_.expect("return");
  choice->operands.push_back(expr_single());
  return choice;
}

ExprPtr ExpressionParser::typeswitch() {
  auto choice = begin<ast::Typeswitch>(Kind::typeswitch);
  choice->operands.push_back(condition());
  in_.expect("case");
  do {
    ast::Typeswitch::Case& branch = choice->cases.emplace_back();
    if (in_.at("$")) {
      branch.variable = variable();
      in_.expect("as");
    }
    do {
      branch.types.push_back(types_.sequence_type());
    } while (in_.accept("|"));
    in_.expect("return");
    choice->operands.push_back(expr_single());
  } while (in_.choose("case", "default"));
  choice->cases.push_back({.variable = in_.at("$") ? variable() : nullptr});
  in_.expect("return");
  choice->operands.push_back(expr_single());
  return choice;
}

ExprPtr ExpressionParser::try_catch() {
  auto attempt = begin<ast::Try>(Kind::try_);
  attempt->operands.push_back(enclosed_expr());
  do {
    const Offset at = in_.peek().at;
    in_.expect("catch");
    ast::Try::Catch& handler = attempt->catches.emplace_back();
    do {
      handler.codes.push_back(names_.name_test(names_.element_namespace()));
    } while (in_.accept("|"));
    for (const std::string_view name :
         {"code", "description", "value", "module", "line-number", "column-number", "additional"}) {
      handler.variables.push_back(new_variable(QName(ns::err, name, "err"), at));
    }
    attempt->operands.push_back(enclosed_expr());
  } while (in_.at("catch"));
  return attempt;
}

}  // namespace pando::syntax
