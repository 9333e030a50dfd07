#include "xquery/compile/view_definition.hpp"

#include <algorithm>

#include "xquery/compile/analyze.hpp"
#include "xquery/compile/explain.hpp"
#include "xquery/compile/infer.hpp"
#include "xquery/compile/normalize.hpp"
#include "xquery/compile/optimize.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/compile/view_sites.hpp"
#include "xquery/model/limits.hpp"

namespace pando {
namespace {

using namespace ast;

std::string name_of_call(const FunctionCall& call) {
  const std::string_view name = called_builtin(call);
  if (is_among(name, {"doc", "collection"})) {
    return fmt::format("{}() with a computed URI", name);
  }
  if (name == "contains" || calls_own(call, "contains-word")) {
    return fmt::format("{}() with anything but a literal to look for", call.name.lexical());
  }
  if (is_among(name, {"exists", "empty"}) && call[0].kind == Kind::flwor) {
    return "a quantifier (some, every), or a test of a nested FLWOR expression";
  }
  return fmt::format("the function {}() here", name.empty() ? call.name.lexical() : name);
}

std::string name_of_clause(const Expr& clause) {
  if (clause.kind == Kind::for_clause && !is_plain_for(clause)) {
    return "a for clause with 'at', 'as' or 'allowing empty'";
  }
  return is_pipelined(clause.kind)
             ? fmt::format("a {} clause that makes nodes or has effects", keyword_of(clause.kind))
             : fmt::format("the clause '{}'", keyword_of(clause.kind));
}

std::string name_of(const Expr& expr) {
  switch (expr.kind) {
    case Kind::call: return name_of_call(expr.as<FunctionCall>());
    case Kind::literal:
      return is_numeric(expr.facts.type) ? "a number: it compares text, as in year = '2008'"
                                         : "a literal here";
    case Kind::step: {
      const auto& step = expr.as<Step>();
      return step.axis > Axis::attribute || step.axis == Axis::descendant_or_self
                 ? fmt::format("the axis {}::", name_of_axis(step.axis))
                 : fmt::format("the node test {} here", step.test.to_string());
    }
    case Kind::filter: return "a positional predicate";
    case Kind::general_comparison:
    case Kind::value_comparison:
      return expr.statics->default_collation
                 ? "a collation"
                 : fmt::format("the comparison '{}'", infix_symbol(expr));
    case Kind::variable:
    case Kind::global: return "a variable that is not bound to a path";
    case Kind::path: return "a path with several nodes where one is needed";
    case Kind::simple_map: return "the operator '!'";
    case Kind::flwor: return "a nested FLWOR expression";
    case Kind::document_order: return name_of(expr[0].kind == Kind::filter ? expr[0][0] : expr[0]);
    default:
      if (is_clause(expr.kind)) {
        return name_of_clause(expr);
      }
      return infix_symbol(expr).empty() ? fmt::format("the expression '{}'", keyword_of(expr.kind))
                                        : fmt::format("the operator '{}'", infix_symbol(expr));
  }
}

class Examiner {
public:
  explicit Examiner(Program& program)
      : program_(program),
        lets_(let_values_of(program)),
        cut_(program, lets_, program.body, Need::subtree) {}

  JoinedPattern pattern() const {
    const Expr& body = *program_.body;
    if (const Expr* obstacle = cut_.obstacle()) {
      const bool is_large = cut_.reader().is_full();
      refuse(*obstacle, is_large ? fmt::format("more than {} steps", JoinedPattern::most_nodes)
                                 : name_of(*obstacle));
    }
    if (!cut_.returns_binding()) {
      check_result(*body.operands.back());
    }
    if (!cut_.is_sound()) {
      refuse(body, cut_.pattern().node_count() > cut_.pattern().trees.size()
                       ? "a result that needs more than ids, string values and subtrees"
                       : "only whole documents, or none: give a path below doc() or collection()");
    }
    check_trees(cut_.pattern());
    return cut_.pattern();
  }

private:
  [[noreturn]] void refuse(const Expr& expr, std::string_view construct) const {
    throw Error(QName(ns::pando, "view", "pando"), fmt::format("a view cannot have {}", construct))
        .locate(program_.locate(expr.at));
  }

  void check_result(const Expr& expr) const {
    check_stack();
    const bool arranges = expr.kind == Kind::sequence || expr.kind == Kind::literal ||
                          expr.kind == Kind::text || expr.kind == Kind::string_constructor ||
                          ((expr.kind == Kind::element || expr.kind == Kind::attribute) &&
                           !expr.as<Constructor>().computed_name);
    if (arranges || is_among(called_builtin(expr), {"string", "data"}) || calls_own(expr, "id")) {
      std::ranges::for_each(expr.operands, [this](const ExprPtr& part) { check_result(*part); });
      return;
    }
    DialectReader reader = cut_.reader();
    if (!reader.bind(nullptr, expr) || reader.obstacle() != nullptr) {
      const Expr& obstacle = reader.obstacle() != nullptr ? *reader.obstacle() : expr;
      refuse(obstacle, name_of(obstacle));
    }
    if (reader.reading().pattern.trees.size() > cut_.reader().reading().pattern.trees.size()) {
      refuse(expr, "doc() or collection() within its result: bind that with 'for'");
    }
  }

  void check_trees(const JoinedPattern& pattern) const {
    for (std::uint32_t tree = 0; tree < pattern.trees.size(); ++tree) {
      if (pattern.trees[tree].origin.kind == JoinedPattern::Origin::Kind::context) {
        refuse(*program_.body, "a context item: start its paths with doc() or collection()");
      }
      if (std::ranges::none_of(
              pattern.order, [&](std::uint32_t at) { return pattern.columns[at].tree == tree; })) {
        refuse(*program_.body, "doc() or collection() within a condition: bind that with 'for'");
      }
    }
  }

  const Program& program_;
  LetValues lets_;
  SiteCut cut_;
};

}  // namespace

JoinedPattern pattern_of_view(QueryText text) {
  const Analyzed analyzed = analyze(text, {});
  Program& program = *analyzed.program;
  normalize(program);
  infer(program);
  merge_flwors(program);
  return Examiner(program).pattern();
}

}  // namespace pando
