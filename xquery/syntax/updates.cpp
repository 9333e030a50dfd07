// The expressions of XQuery Update 1.0, with `transform with` and `invoke updating` from 3.0.

#include "xquery/syntax/expression_parser.hpp"

namespace pando::syntax {

using ast::ExprPtr;

ExprPtr ExpressionParser::insert() {
  using Where = ast::Insert::Where;
  auto insert = begin<ast::Insert>(Kind::insert);
  in_.choose("node", "nodes");
  insert->operands.push_back(expr_single());
  if (in_.accept("as")) {
    insert->where = in_.choose("first", "last") ? Where::first : Where::last;
    in_.expect("into");
  } else if (in_.accept("before")) {
    insert->where = Where::before;
  } else if (in_.accept("after")) {
    insert->where = Where::after;
  } else if (!in_.accept("into")) {
    in_.expected("'into', 'as first into', 'as last into', 'before' or 'after'");
  }
  insert->operands.push_back(expr_single());
  return insert;
}

ExprPtr ExpressionParser::delete_() {
  const Offset at = in_.take().at;
  in_.choose("node", "nodes");
  return make(Kind::delete_, at, expr_single());
}

ExprPtr ExpressionParser::replace() {
  const Offset at = in_.take().at;
  const bool value = in_.accept("value");
  if (value) {
    in_.expect("of");
  }
  in_.expect("node");
  ExprPtr target = expr_single();
  in_.expect("with");
  return make(value ? Kind::replace_value : Kind::replace_node, at, std::move(target),
              expr_single());
}

ExprPtr ExpressionParser::rename() {
  const Offset at = in_.take().at;
  in_.expect("node");
  ExprPtr target = expr_single();
  in_.expect("as");
  return make(Kind::rename, at, std::move(target), expr_single());
}

ExprPtr ExpressionParser::copy_modify() {
  auto transform = begin<ast::Transform>(Kind::transform);
  do {
    transform->copies.push_back(variable());
    in_.expect(":=");
    add_clause(*transform, expr_single());
  } while (in_.choose(",", "modify"));
  transform->operands.push_back(expr_single());
  in_.expect("return");
  transform->operands.push_back(expr_single());
  return transform;
}

// N transform with { U }  ->  copy $c := N modify $c ! (U) return $c
ExprPtr ExpressionParser::transform_with(Offset at, ExprPtr source) {
  in_.expect("with");
  const QName unwritable("the copy");
  ExprPtr modify =
      make<ast::Focused>(Kind::simple_map, at, reference_to(unwritable, at), enclosed_expr());
  auto transform = make<ast::Transform>(Kind::transform, at, std::move(source), std::move(modify),
                                        reference_to(unwritable, at));
  transform->copies.push_back(new_variable(unwritable, at));
  return transform;
}

ExprPtr ExpressionParser::invoke_updating() {
  in_.expect("invoke");
  in_.expect("updating");
  ExprPtr function = primary();
  if (!function) {
    in_.expected("a function");
  }
  ExprPtr call = dynamic_call(std::move(function));
  call->as<ast::DynamicCall>().updating = true;
  return call;
}

}  // namespace pando::syntax
