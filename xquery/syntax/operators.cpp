// Expressions from the comma down to the simple map: all that precedence decides (XQuery A.4).

#include "xquery/syntax/expression_parser.hpp"

namespace pando::syntax {

using ast::ExprPtr;
using ast::Kind;

enum class Precedence : std::uint8_t {
  or_,
  and_,
  comparison,
  concatenation,
  range,
  additive,
  multiplicative,
  union_,
  intersection,
  instance_of,
  treat,
  castable,
  cast,
  arrow,
  unary,
};

struct Operator {
  std::string_view spelling;
  Precedence precedence;
  Kind kind;
  Comparator comparator{};
  ArithmeticOperator arithmetic{};
};

namespace {

constexpr Operator comparison(std::string_view spelling, Kind kind, Comparator comparator) {
  return {spelling, Precedence::comparison, kind, comparator};
}

constexpr Operator arithmetic(Precedence precedence, ArithmeticOperator op) {
  return {symbol_of(op), precedence, Kind::arithmetic, {}, op};
}

constexpr Operator operators[] = {
    {"or", Precedence::or_, Kind::or_},
    {"and", Precedence::and_, Kind::and_},
    comparison("=", Kind::general_comparison, Comparator::equal),
    comparison("!=", Kind::general_comparison, Comparator::not_equal),
    comparison("<", Kind::general_comparison, Comparator::less),
    comparison("<=", Kind::general_comparison, Comparator::less_equal),
    comparison(">", Kind::general_comparison, Comparator::greater),
    comparison(">=", Kind::general_comparison, Comparator::greater_equal),
    comparison("eq", Kind::value_comparison, Comparator::equal),
    comparison("ne", Kind::value_comparison, Comparator::not_equal),
    comparison("lt", Kind::value_comparison, Comparator::less),
    comparison("le", Kind::value_comparison, Comparator::less_equal),
    comparison("gt", Kind::value_comparison, Comparator::greater),
    comparison("ge", Kind::value_comparison, Comparator::greater_equal),
    comparison("is", Kind::node_comparison, Comparator::equal),
    comparison("<<", Kind::node_comparison, Comparator::less),
    comparison(">>", Kind::node_comparison, Comparator::greater),
    {"||", Precedence::concatenation, Kind::concatenate},
    {"to", Precedence::range, Kind::range},
    arithmetic(Precedence::additive, ArithmeticOperator::add),
    arithmetic(Precedence::additive, ArithmeticOperator::subtract),
    arithmetic(Precedence::multiplicative, ArithmeticOperator::multiply),
    arithmetic(Precedence::multiplicative, ArithmeticOperator::divide),
    arithmetic(Precedence::multiplicative, ArithmeticOperator::integer_divide),
    arithmetic(Precedence::multiplicative, ArithmeticOperator::modulo),
    {"|", Precedence::union_, Kind::union_},
    {"union", Precedence::union_, Kind::union_},
    {"intersect", Precedence::intersection, Kind::intersect},
    {"except", Precedence::intersection, Kind::except},
    {"instance", Precedence::instance_of, Kind::instance_of},
    {"treat", Precedence::treat, Kind::treat},
    {"castable", Precedence::castable, Kind::castable},
    {"cast", Precedence::cast, Kind::cast},
    {"=>", Precedence::arrow, Kind::call},
    {"transform", Precedence::arrow, Kind::transform},
};

const Operator* operator_for(const Token& token) {
  if (token.kind == Token::Kind::end) {
    return nullptr;
  }
  for (const Operator& op : operators) {
    if (op.spelling[0] == token.text[0] && op.spelling == token.text) {
      return &op;
    }
  }
  return nullptr;
}

constexpr Precedence above(Precedence precedence) {
  return static_cast<Precedence>(static_cast<int>(precedence) + 1);
}

/// Whether `a op b op c` is grammatical.
constexpr bool chains(Precedence precedence) {
  return precedence != Precedence::comparison && precedence != Precedence::range &&
         (precedence < Precedence::instance_of || precedence > Precedence::cast);
}

}  // namespace

ExpressionParser::ExpressionParser(Scanner& scanner, NameParser& names, TypeParser& types,
                                   Nesting& nesting, const ParserDefaults& defaults,
                                   ast::Program& program, std::uint32_t module)
    : in_(scanner),
      names_(names),
      types_(types),
      nesting_(nesting),
      defaults_(defaults),
      program_(program),
      module_(module) {
  const std::size_t last = program.modules[module].text.rfind("xmlns");
  last_xmlns_ = last == std::string::npos ? 0 : static_cast<Offset>(last);
}

ExprPtr ExpressionParser::expr() {
  const Offset at = in_.peek().at;
  ExprPtr first = expr_single();
  if (!in_.at(",")) {
    return first;
  }
  ExprPtr sequence = make(Kind::sequence, at, std::move(first));
  while (in_.accept(",")) {
    sequence->operands.push_back(expr_single());
  }
  return sequence;
}

ExprPtr ExpressionParser::enclosed_expr() {
  const Offset at = in_.peek().at;
  in_.expect("{");
  ExprPtr content = in_.at("}") ? make(Kind::sequence, at) : expr();
  in_.expect("}");
  return content;
}

ExprPtr ExpressionParser::expr_single() {
  ExprPtr keyword = keyword_expr();
  return keyword ? std::move(keyword) : binary(Precedence::or_);
}

/// No word is reserved, so it takes two tokens to tell `for $x` from a step named `for`.
ExprPtr ExpressionParser::keyword_expr() {
  struct Form {
    std::string_view first;
    std::string_view second;
    ExprPtr (ExpressionParser::*parse)();
  };
  static constexpr Form forms[] = {
      {"for", "$", &ExpressionParser::flwor},
      {"for", "tumbling", &ExpressionParser::flwor},
      {"for", "sliding", &ExpressionParser::flwor},
      {"let", "$", &ExpressionParser::flwor},
      {"if", "(", &ExpressionParser::if_expr},
      {"some", "$", &ExpressionParser::quantified},
      {"every", "$", &ExpressionParser::quantified},
      {"switch", "(", &ExpressionParser::switch_expr},
      {"typeswitch", "(", &ExpressionParser::typeswitch},
      {"try", "{", &ExpressionParser::try_catch},
      {"insert", "node", &ExpressionParser::insert},
      {"insert", "nodes", &ExpressionParser::insert},
      {"delete", "node", &ExpressionParser::delete_},
      {"delete", "nodes", &ExpressionParser::delete_},
      {"replace", "node", &ExpressionParser::replace},
      {"replace", "value", &ExpressionParser::replace},
      {"rename", "node", &ExpressionParser::rename},
      {"copy", "$", &ExpressionParser::copy_modify},
      {"invoke", "updating", &ExpressionParser::invoke_updating},
      {"replicate", "$", &ExpressionParser::replicate},
      {"replicate", "doc", &ExpressionParser::replicate},
      {"replicate", "collection", &ExpressionParser::replicate},
  };
  if (in_.peek().kind != Token::Kind::ncname) {
    return nullptr;
  }
  for (const Form& form : forms) {
    if (in_.at(form.first, form.second)) {
      const Nesting::Level level(nesting_);
      return (this->*form.parse)();
    }
  }
  return nullptr;
}

ExprPtr ExpressionParser::binary(Precedence lowest) {
  const Nesting::Level level(nesting_);
  ExprPtr left = unary();
  const Operator* previous = nullptr;
  while (const Operator* op = operator_for(in_.peek())) {
    if (op->precedence < lowest) {
      break;
    }
    if (previous && (op->precedence > previous->precedence ||
                     (op->precedence == previous->precedence && !chains(op->precedence)))) {
      in_.fail(in_.peek().at, fmt::format("'{}' cannot follow '{}' without parentheses",
                                          op->spelling, previous->spelling));
    }
    nesting_.sink();
    left = apply(*op, std::move(left));
    previous = op;
  }
  return left;
}

ExprPtr ExpressionParser::apply(const Operator& op, ExprPtr left) {
  const Offset at = in_.take().at;
  if (op.precedence == Precedence::arrow) {
    return op.kind == Kind::call ? arrow(std::move(left)) : transform_with(at, std::move(left));
  }
  if (op.precedence >= Precedence::instance_of) {
    return type_operator(op.kind, at, std::move(left));
  }
  ExprPtr right = binary(above(op.precedence));
  if (op.precedence == Precedence::comparison) {
    auto compared = make<ast::Comparison>(op.kind, at, std::move(left), std::move(right));
    compared->comparator = op.comparator;
    return compared;
  }
  if (op.kind == Kind::arithmetic) {
    auto computed = make<ast::Arithmetic>(op.kind, at, std::move(left), std::move(right));
    computed->op = op.arithmetic;
    return computed;
  }
  ExprPtr result = make(op.kind, at, std::move(left), std::move(right));
  while (op.kind == Kind::concatenate && in_.accept("||")) {
    result->operands.push_back(binary(above(op.precedence)));
  }
  return result;
}

ExprPtr ExpressionParser::type_operator(Kind kind, Offset at, ExprPtr operand) {
  in_.expect(kind == Kind::instance_of ? "of" : "as");
  auto test = make<ast::TypeTest>(kind, at, std::move(operand));
  const bool casts = kind == Kind::cast || kind == Kind::castable;
  test->type = casts ? types_.single_type() : types_.sequence_type();
  return test;
}

ExprPtr ExpressionParser::arrow(ExprPtr argument) {
  if (in_.at("$") || in_.at("(")) {
    return dynamic_call(primary(), std::move(argument));
  }
  return function_call(std::move(argument));
}

ExprPtr ExpressionParser::unary() {
  if (!in_.at("-") && !in_.at("+")) {
    return value_expr();
  }
  const Nesting::Level level(nesting_);
  ExprPtr signed_ = begin(in_.at("-") ? Kind::negate : Kind::unary_plus);
  signed_->operands.push_back(unary());
  return signed_;
}

ExprPtr ExpressionParser::value_expr() {
  if (in_.at("(#")) {
    return extension();
  }
  if (in_.at("validate") && in_.after(in_.peek()).is_one_of({"{", "lax", "strict", "type"})) {
    return validate();
  }
  ExprPtr left = path();
  while (in_.at("!")) {
    nesting_.sink();
    const Offset at = in_.take().at;
    const Nesting::Level level(nesting_);
    left = make<ast::Focused>(Kind::simple_map, at, std::move(left), path());
  }
  return left;
}

ExprPtr ExpressionParser::validate() {
  in_.reject(in_.take().at, "XQST0075", "'validate' needs schema support, which Pando leaves out");
  if (in_.accept("type")) {
    in_.take_name("the name of a type");
  } else if (!in_.at("{")) {
    in_.choose("lax", "strict");
  }
  if (in_.at("{", "}")) {
    in_.take();
    in_.expected("an expression");
  }
  return enclosed_expr();
}

/// Pando knows no pragma, so the enclosed expression is all that counts (XQuery 3.22).
ExprPtr ExpressionParser::extension() {
  while (in_.at("(#")) {
    const Offset at = in_.take().at;
    in_.skip_whitespace();
    names_.resolve(in_.take_raw_name("the name of a pragma"), {});
    if (in_.skip_whitespace()) {
      in_.take_until("#)", "pragma", at);
    } else {
      in_.expect_raw("#)");
    }
  }
  if (in_.at("{", "}")) {
    in_.reject(in_.peek().at, "XQST0079", "no pragma here is known, and the braces are empty");
  }
  return enclosed_expr();
}

}  // namespace pando::syntax
