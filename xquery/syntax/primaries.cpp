// Literals, variables, and the ways to name, write and call a function (XQuery 3.1).

#include <algorithm>

#include "xquery/model/cast.hpp"
#include "xquery/model/limits.hpp"
#include "xquery/syntax/annotations.hpp"
#include "xquery/syntax/expression_parser.hpp"

namespace pando::syntax {

using ast::ExprPtr;

namespace {

Type type_of_number(const Token& number) {
  switch (number.kind) {
    case Token::Kind::integer: return Type::integer;
    case Token::Kind::decimal: return Type::decimal;
    default: return Type::double_;
  }
}

bool is_placeholder(const ExprPtr& argument) {
  return argument->kind == ast::Kind::placeholder;
}

}  // namespace

/// Null, with nothing taken, where no primary expression starts.
ExprPtr ExpressionParser::primary() {
  const Token token = in_.peek();
  if (token.is_literal()) {
    return literal();
  }
  if (token.is_name()) {
    return named_primary();
  }
  if (token.is("$")) {
    return variable_reference();
  }
  if (token.is("(")) {
    return parenthesized();
  }
  if (token.is(".")) {
    return begin(Kind::context_item);
  }
  if (token.is("<")) {
    in_.seek(token.at);
    return direct_constructor();
  }
  if (token.is("[")) {
    return square_array();
  }
  if (token.is("?")) {
    return lookup(make(Kind::context_item, token.at));
  }
  if (token.is("{")) {
    return qualified_path();
  }
  if (token.is("%")) {
    return inline_function();
  }
  return token.is("``[") ? string_constructor() : nullptr;
}

ExprPtr ExpressionParser::named_primary() {
  const Token next = in_.after(in_.peek());
  if (next.is("(")) {
    if (in_.at("function")) {
      return inline_function();
    }
    return types_.at_kind_test() ? nullptr : function_call();
  }
  if (next.is("#")) {
    return function_reference();
  }
  if (next.is("{") && (in_.accept("ordered") || in_.accept("unordered"))) {
    return enclosed_expr();
  }
  return next.is("{") || next.is_name() ? computed_constructor() : nullptr;
}

ExprPtr ExpressionParser::literal() {
  const Token token = in_.peek();
  if (token.kind == Token::Kind::string) {
    return string_constant(in_.take_string("a string"), token.at);
  }
  in_.take();
  try {
    return constant(cast(Item::borrowed(token.text), type_of_number(token)), token.at);
  } catch (const Error& error) {
    // A literal that is out of range is an overflow, not a failed cast (XQuery 3.1.1).
    in_.raise_at(token.at, Error("FOAR0002", error.message()));
  }
}

ExprPtr ExpressionParser::constant(Item value, Offset at) const {
  auto literal = make<ast::Literal>(Kind::literal, at);
  literal->value = std::move(value);
  return literal;
}

ExprPtr ExpressionParser::string_constant(std::string_view text, Offset at) const {
  return constant(Item::string(text), at);
}

ExprPtr ExpressionParser::variable_reference() {
  const Offset at = in_.peek().at;
  return reference_to(names_.variable_name(), at);
}

ExprPtr ExpressionParser::reference_to(QName name, Offset at) const {
  auto reference = make<ast::VariableReference>(Kind::variable, at);
  reference->name = std::move(name);
  return reference;
}

ExprPtr ExpressionParser::parenthesized() {
  const Offset at = in_.take().at;
  ExprPtr content = in_.at(")") ? make(Kind::sequence, at) : expr();
  in_.expect(")");
  return content;
}

ExprPtr ExpressionParser::function_call(ExprPtr first_argument) {
  const Offset at = in_.peek().at;
  auto call = make<ast::FunctionCall>(Kind::call, at);
  call->name = names_.function_name();
  arguments(*call, std::move(first_argument));
  if (std::ranges::none_of(call->operands, is_placeholder)) {
    return call;
  }
  auto function = make<ast::FunctionReference>(Kind::function_reference, at);
  function->name = call->name;
  function->arity = call->operands.size();
  auto partial = make<ast::DynamicCall>(Kind::dynamic_call, at, std::move(function));
  for (ExprPtr& argument : call->operands) {
    partial->operands.push_back(std::move(argument));
  }
  return partial;
}

ExprPtr ExpressionParser::dynamic_call(ExprPtr function, ExprPtr first_argument) {
  auto call = make<ast::DynamicCall>(Kind::dynamic_call, in_.peek().at, std::move(function));
  arguments(*call, std::move(first_argument));
  return call;
}

void ExpressionParser::arguments(ast::Expr& call, ExprPtr first_argument) {
  if (first_argument) {
    call.operands.push_back(std::move(first_argument));
  }
  in_.expect("(");
  if (in_.accept(")")) {
    return;
  }
  do {
    const bool placeholder = in_.at("?", ",") || in_.at("?", ")");
    call.operands.push_back(placeholder ? begin(Kind::placeholder) : expr_single());
  } while (in_.accept(","));
  if (!in_.accept(")")) {
    in_.expected("',' or ')'");
  }
}

ExprPtr ExpressionParser::function_reference() {
  auto reference = make<ast::FunctionReference>(Kind::function_reference, in_.peek().at);
  reference->name = names_.function_name();
  in_.expect("#");
  const Token digits = in_.peek();
  if (digits.kind != Token::Kind::integer) {
    in_.expected("a number of arguments");
  }
  // No call could be written with more arguments than a query has bytes.
  reference->arity = saturated_integer(literal()->as<ast::Literal>().value);
  if (reference->arity > limits::query_bytes) {
    in_.reject(digits.at, "FOAR0002", "no function takes {} arguments", excerpt(digits.text));
  }
  return reference;
}

ExprPtr ExpressionParser::inline_function() {
  const Nesting::Level level(nesting_);
  auto function = make<ast::InlineFunction>(Kind::inline_function, in_.peek().at);
  const Annotations annotations = parse_annotations(in_, names_);
  annotations.check(in_, Annotated::inline_function);
  in_.expect("function");
  function->updating = annotations.updating;
  function->parameters = parameters();
  function->result = types_.type_declaration().value_or(SequenceType{});
  function->operands.push_back(enclosed_expr());
  return function;
}

std::vector<ast::Variable*> ExpressionParser::parameters() {
  std::vector<ast::Variable*> list;
  in_.expect("(");
  if (in_.accept(")")) {
    return list;
  }
  do {
    nesting_.descend();
    ast::Variable* const parameter = typed_variable();
    if (std::ranges::count(list, parameter->name, &ast::Variable::name) > 0) {
      in_.reject(parameter->at.offset, "XQST0039", "there are two parameters named ${}",
                 excerpt(parameter->name.display()));
    }
    list.push_back(parameter);
  } while (in_.accept(","));
  in_.expect(")");
  return list;
}

ast::Variable* ExpressionParser::new_variable(QName name, Offset at) {
  program_.variables.push_back({std::move(name), position(at)});
  return &program_.variables.back();
}

ast::Variable* ExpressionParser::variable() {
  const Offset at = in_.peek().at;
  return new_variable(names_.variable_name(), at);
}

ast::Variable* ExpressionParser::typed_variable() {
  ast::Variable* const declared = variable();
  declared->type = types_.type_declaration();
  return declared;
}

}  // namespace pando::syntax
