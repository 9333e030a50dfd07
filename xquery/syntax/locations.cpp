// Location qualifiers and `replicate` (Active XML, section 2.2). Both become calls of functions.

#include "xquery/model/limits.hpp"
#include "xquery/syntax/expression_parser.hpp"

namespace pando::syntax {

using ast::ExprPtr;

namespace {

QName active(std::string_view local) {
  return {ns::active, local, "ax"};
}

bool calls(const ast::Expr& expr, const QName& function) {
  return expr.kind == ast::Kind::call && expr.as<ast::FunctionCall>().name == function;
}

/// `a//*` and `a//node()` mean all that lies below `a`, so they are `a`.
ExprPtr without_descendants(ExprPtr path) {
  const auto is_plain = [](const ast::Expr& step, ast::Axis axis) {
    return step.kind == ast::Kind::step && step.operands.empty() &&
           step.as<ast::Step>().axis == axis && step.as<ast::Step>().test.name.any() &&
           step.as<ast::Step>().test.kind.value_or(NodeKind::element) == NodeKind::element;
  };
  const ast::Expr& whole = *path;
  const bool takes_all = whole.kind == ast::Kind::path && is_plain(whole[1], ast::Axis::child) &&
                         whole[0].kind == ast::Kind::path &&
                         is_plain(whole[0][1], ast::Axis::descendant_or_self);
  return takes_all ? std::move(whole[0].operands[0]) : std::move(path);
}

}  // namespace

template <class... Operands>
ExprPtr ExpressionParser::call_of(QName function, Offset at, Operands... operands) const {
  auto call = make<ast::FunctionCall>(Kind::call, at, std::move(operands)...);
  call->name = std::move(function);
  return call;
}

ExprPtr ExpressionParser::qualified_path() {
  const Nesting::Level level(nesting_);
  ExprPtr path = enclosed_expr();
  if (!in_.accept("@")) {
    in_.expected("a location such as @local after '{...}'");
  }
  const std::string qualifier = in_.peek().kind == Token::Kind::string
                                    ? in_.take_string("a peer")
                                    : std::string(in_.take_ncname("a location or a peer"));
  const Offset at = path->at.offset;
  if (path->kind == Kind::variable) {
    return call_of(active("at"), at, std::move(path), string_constant(qualifier, at));
  }
  qualify(path, qualifier, true);
  return path;
}

// {doc(U)/a}@Q  ->  ax:doc(U, Q)/a
// {$n/a}@Q  ->  ax:at($n, Q)/a
// {a}@Q  ->  ax:at(., Q)/a
void ExpressionParser::qualify(ExprPtr& expr, const std::string& qualifier, bool has_outer_focus) {
  check_stack();
  if (calls(*expr, active("at")) || calls(*expr, active("doc"))) {
    return;  // the inner qualifier holds
  }
  const Offset at = expr->at.offset;
  const auto qualified = [&](std::string_view function, ExprPtr input) {
    return call_of(active(function), at, std::move(input), string_constant(qualifier, at));
  };
  const Kind kind = expr->kind;
  const bool sets_focus = kind == Kind::path || kind == Kind::filter || kind == Kind::simple_map;
  for (std::size_t i = 0; i < expr->operands.size(); ++i) {
    qualify(expr->operands[i], qualifier,
            has_outer_focus && kind != Kind::step && (!sets_focus || i == 0));
  }
  if (sets_focus && (*expr)[0].kind == Kind::variable) {
    expr->operands[0] = qualified("at", std::move(expr->operands[0]));
  } else if (has_outer_focus && (kind == Kind::context_item || kind == Kind::root)) {
    expr = qualified("at", std::move(expr));
  } else if (has_outer_focus && kind == Kind::step) {
    expr = make<ast::Focused>(Kind::path, at, qualified("at", make(Kind::context_item, at)),
                              std::move(expr));
  } else if (calls(*expr, {ns::fn, "doc"}) && expr->operands.size() == 1) {
    expr = qualified("doc", std::move(expr->operands[0]));
  } else if (calls(*expr, {ns::fn, "collection"})) {
    expr->as<ast::FunctionCall>().name = QName(ns::fn, "uri-collection");
    expr = make<ast::Focused>(Kind::simple_map, at, std::move(expr),
                              qualified("doc", make(Kind::context_item, at)));
  }
}

// replicate N with A, B as external link at peer P  ->  N ! ax:replicate(., A, B, P)
ExprPtr ExpressionParser::replicate() {
  const Offset at = in_.take().at;
  ExprPtr nodes = expr_single();
  ExprPtr kept = make(Kind::sequence, at);
  ExprPtr linked = make(Kind::sequence, at);
  if (in_.accept("with")) {
    do {
      nesting_.descend();
      ExprPtr part = without_descendants(path());
      const bool is_link = in_.accept("as", "external");
      if (is_link) {
        in_.expect("link");
      }
      (is_link ? linked : kept)->operands.push_back(std::move(part));
    } while (in_.accept(",") || (!in_.at("at", "peer") && at_step()));
  } else {
    kept = make(Kind::context_item, at);
  }
  if (!in_.accept("at", "peer")) {
    in_.expected("'at peer'");
  }
  ExprPtr peer = expr_single();
  return make<ast::Focused>(Kind::simple_map, at, std::move(nodes),
                            call_of(active("replicate"), at, make(Kind::context_item, at),
                                    std::move(kept), std::move(linked), std::move(peer)));
}

}  // namespace pando::syntax
