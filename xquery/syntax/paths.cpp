// Paths, steps, and the predicates, calls and lookups that follow a primary (XQuery 3.2, 3.3).

#include "xquery/syntax/expression_parser.hpp"

namespace pando::syntax {

using ast::Axis;
using ast::ExprPtr;

ExprPtr ExpressionParser::path() {
  if (in_.at("/")) {
    const Token slash = in_.take();
    if (!at_step()) {
      return make(Kind::root, slash.at);
    }
    in_.seek(slash.at);
  }
  ExprPtr left = path_start();
  while (in_.at("/") || in_.at("//")) {
    nesting_.sink();
    const Token slash = in_.take();
    if (slash.is("//")) {
      left = descendants_or_self(std::move(left), slash.at);
    }
    const Nesting::Level level(nesting_);
    left = make<ast::Focused>(Kind::path, slash.at, std::move(left), step());
  }
  return left;
}

ExprPtr ExpressionParser::path_start() {
  return in_.at("/") || in_.at("//") ? make(Kind::root, in_.peek().at) : step();
}

/// A slash stands alone only if no step could start after it (XQuery A.1.2, leading-lone-slash).
bool ExpressionParser::at_step() {
  const Token& token = in_.peek();
  return token.kind > Token::Kind::symbol ||
         token.is_one_of({"*", "@", ".", "..", "$", "(", "<", "[", "?", "%", "``[", "{"});
}

ExprPtr ExpressionParser::descendants_or_self(ExprPtr input, Offset at) {
  nesting_.sink();
  auto descendants = make<ast::Step>(Kind::step, at);
  descendants->axis = Axis::descendant_or_self;
  return make<ast::Focused>(Kind::path, at, std::move(input), std::move(descendants));
}

ExprPtr ExpressionParser::step() {
  if (!at_step()) {
    in_.expected("an expression");
  }
  ExprPtr input = primary();
  return input ? postfix(std::move(input)) : axis_step();
}

ExprPtr ExpressionParser::axis_step() {
  auto step = make<ast::Step>(Kind::step, in_.peek().at);
  if (in_.accept("..")) {
    step->axis = Axis::parent;
  } else {
    step->axis = axis();
    if (types_.at_kind_test()) {
      step->test = types_.kind_test();
    } else if (step->axis == Axis::attribute) {
      step->test = {NodeKind::attribute, names_.name_test({})};
    } else {
      step->test = {NodeKind::element, names_.name_test(names_.element_namespace())};
    }
  }
  while (in_.at("[")) {
    nesting_.sink();
    step->operands.push_back(predicate());
  }
  return step;
}

Axis ExpressionParser::axis() {
  if (in_.accept("@") || in_.at("attribute", "(") || in_.at("schema-attribute", "(")) {
    return Axis::attribute;
  }
  const Token word = in_.peek();
  if (in_.at("namespace-node", "(")) {
    in_.reject(word.at, "XQST0134", "this step means the namespace axis, which XQuery lacks");
  }
  if (!in_.accept(word.text, "::")) {
    return Axis::child;
  }
  for (std::size_t i = 0; i < std::size(ast::axis_names); ++i) {
    if (word.is(ast::axis_names[i])) {
      return static_cast<Axis>(i);
    }
  }
  in_.fail(word.at, fmt::format("XQuery has no axis '{}'", excerpt(word.text)));
}

ExprPtr ExpressionParser::predicate() {
  in_.expect("[");
  ExprPtr test = expr();
  in_.expect("]");
  return test;
}

ExprPtr ExpressionParser::postfix(ExprPtr input) {
  while (in_.peek().is_one_of({"[", "(", "?"})) {
    nesting_.sink();
    const Offset at = in_.peek().at;
    if (in_.at("[")) {
      input = make<ast::Focused>(Kind::filter, at, std::move(input), predicate());
    } else if (in_.at("(")) {
      input = dynamic_call(std::move(input));
    } else {
      input = lookup(std::move(input));
    }
  }
  return input;
}

ExprPtr ExpressionParser::lookup(ExprPtr input) {
  ExprPtr found = make(Kind::lookup, in_.take().at, std::move(input));
  const Token key = in_.peek();
  if (key.kind == Token::Kind::integer || key.is("(")) {
    found->operands.push_back(primary());
  } else if (!in_.accept_star()) {
    const std::string_view name = in_.take_ncname("a name, an integer, '*' or '(' after '?'");
    found->operands.push_back(string_constant(name, key.at));
  }
  return found;
}

}  // namespace pando::syntax
