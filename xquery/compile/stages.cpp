#include <algorithm>

#include "xquery/compile/infer.hpp"
#include "xquery/compile/optimize.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/compile/usage.hpp"
#include "xquery/functions/library.hpp"
#include "xquery/model/limits.hpp"

namespace pando::ast {
namespace {

/// Whether an expression may be part of a stage whose result is used in this way. Function items
/// cannot travel, and new nodes made on several threads have no stable order among themselves.
bool may_run_apart(const Expr& expr, const Facts& result, Usage usage) {
  if (expr.facts.has(Effects::reads_data | Effects::updates)) {
    return false;
  }
  if (result.is_atomics()) {
    return true;
  }
  return (result.is_nodes() || !expr.facts.has(Effects::new_functions)) &&
         (usage != Usage::identity || !expr.facts.has(Effects::new_nodes));
}

bool others_may_run_apart(std::span<const ExprPtr> others, const Facts& result, Usage usage) {
  return std::ranges::all_of(
      others, [&](const ExprPtr& other) { return may_run_apart(*other, result, usage); });
}

bool gives_own_nodes(const Stage& stage) {
  return reach_from(*stage.document, stage.body()) != Reach::anywhere;
}

/// Whether `expr`, applied to what a stage gives for all documents, equals the concatenation of
/// `expr` applied to what it gives for each.
bool distributes(const Expr& expr, const Stage& stage) {
  const auto counts_items = [&expr] {
    const FocusVariables& focus = expr.as<Focused>().focus;
    return focus.position != nullptr || focus.size != nullptr;
  };
  switch (expr.kind) {
    case Kind::nth_child:
    case Kind::step: return gives_own_nodes(stage);
    case Kind::filter: return !is_positional(expr.as<Focused>());
    case Kind::simple_map: return !counts_items();
    case Kind::path:
      return !counts_items() &&
             (expr[1].facts.is_atomics() ||
              (gives_own_nodes(stage) &&
               reach_from(*expr.as<Focused>().focus.item, expr[1]) != Reach::anywhere));
    default: return false;
  }
}

/// f(stage(B))  ->  stage(f(B)), where `input` is the place of the stage inside `expr`.
void absorb(ExprPtr& expr, ExprPtr& input) {
  ExprPtr stage = std::move(input);
  input = std::move(stage->operands.back());
  if (expr->kind == Kind::flwor) {
    infer_node((*expr)[0]);
  }
  stage->operands.back() = inferred(std::move(expr));
  expr = inferred(std::move(stage));
}

void wrap_body(Expr& stage, std::string_view function) {
  stage.operands.back() = make_call(function, std::move(stage.operands.back()));
  infer_node(stage);
}

class StagePlanner {
public:
  explicit StagePlanner(Program& program) : program_(program) {}

  void visit(ExprPtr& expr, Usage usage) {
    check_stack();
    for (std::size_t i = 0; i < expr->operands.size(); ++i) {
      visit(expr->operands[i], usage_of_operand(*expr, i, usage));
    }
    if (called_builtin(*expr) == "collection") {
      start_stage(expr);
    } else if (expr->kind == Kind::flwor) {
      absorb_flwor(expr, usage);
    } else if (!expr->operands.empty() && (*expr)[0].kind == Kind::stage) {
      absorb_consumer(expr, usage);
    }
    if (expr->kind == Kind::stage) {
      expr->as<Stage>().by_value = usage != Usage::identity;
      if (usage == Usage::atoms && !expr->facts.is_atomics()) {
        wrap_body(*expr, "data");
      }
    }
  }

private:
  // collection(U)  ->  collection(U) ! .
  void start_stage(ExprPtr& call) {
    auto stage = make<Stage>(Kind::stage, *call);
    stage->id = StageId{stage_count_++};
    stage->document = &make_variable(program_, *call);
    stage->document->facts = facts_of_nodes(NodeKind::document, Occurrence::one);
    stage->operands = std::move(call->operands);
    stage->operands.push_back(make_reference(*stage->document, *call));
    call = inferred(std::move(stage));
  }

  static void absorb_consumer(ExprPtr& expr, Usage usage) {
    auto& stage = (*expr)[0].as<Stage>();
    const std::string_view function = expr->operands.size() == 1 ? called_builtin(*expr) : "";
    if (function == "count") {
      // count(C ! B)  ->  sum(C ! count(B))
      wrap_body(stage, "count");
      expr = make_call("sum", std::move(expr->operands[0]));
    } else if (function == "exists" || function == "empty") {
      // exists(C ! B)  ->  exists(C ! head(B))
      wrap_body(stage, "head");
    } else if (function == "distinct-values" ||
               (function == "sum" && is_decimal(stage.facts.type))) {
      // Sums of doubles stay whole: adding them in another grouping would round them otherwise.
      wrap_body(stage, function);
    } else if (distributes(*expr, stage) &&
               others_may_run_apart(std::span(expr->operands).subspan(1), expr->facts,
                                    expr->kind == Kind::filter ? Usage::content : usage)) {
      absorb(expr, expr->operands[0]);
    }
  }

  // let ... for $x in C ! B where ... return R  ->  let ... return C ! (for $x in B ... return R)
  static void absorb_flwor(ExprPtr& expr, Usage usage) {
    std::vector<ExprPtr>& operands = expr->operands;
    const auto loop = std::ranges::find_if(
        operands, [](const ExprPtr& clause) { return clause->kind != Kind::let_clause; });
    if ((*loop)->kind != Kind::for_clause || (**loop)[0].kind != Kind::stage ||
        (*loop)->as<ForClause>().position != nullptr || (*loop)->as<ForClause>().allowing_empty ||
        !std::all_of(loop, operands.end() - 1,
                     [](const ExprPtr& clause) { return is_pipelined(clause->kind); }) ||
        !others_may_run_apart(std::span<const ExprPtr>(loop + 1, operands.end()), expr->facts,
                              usage)) {
      return;
    }
    ExprPtr tail = make(Kind::flwor, **loop);
    std::move(loop, operands.end(), std::back_inserter(tail->operands));
    operands.erase(loop, operands.end());
    absorb(tail, (*tail)[0].operands[0]);
    tail->as<Stage>().by_value = usage != Usage::identity;
    if (operands.empty()) {
      expr = std::move(tail);
    } else {
      operands.push_back(std::move(tail));
    }
  }

  Program& program_;
  std::uint32_t stage_count_ = 0;
};

/// The stage, if it is the one place that reads data and it runs only once.
Stage* sole_reader(Expr& expr) {
  Expr* reader = nullptr;
  bool repeated = false;
  for (std::size_t i = 0; i < expr.operands.size(); ++i) {
    repeated = repeated || opens_loop(expr, i);
    if (expr[i].facts.has(Effects::reads_data)) {
      if (reader != nullptr || repeated) {
        return nullptr;
      }
      reader = &expr[i];
    }
  }
  if (reader == nullptr) {
    return expr.kind == Kind::stage ? &expr.as<Stage>() : nullptr;
  }
  return sole_reader(*reader);
}

}  // namespace

// Each collection() grows into the largest expression around it that can be computed one document
// at a time: steps, predicates, the body of a `for`, and partial aggregates.
void plan_stages(Program& program) {
  StagePlanner planner(program);
  // The query's own result is serialized, or handed to a program that may want the very nodes. It
  // gets those unless they lie on another peer.
  for_each_body(program, [&](ExprPtr& body) {
    planner.visit(body, &body == &program.body ? Usage::content : Usage::identity);
  });
  Stage* stage = sole_reader(*program.body);
  if (stage != nullptr && stage->facts.is_atomics()) {
    stage->transient = true;
  }
}

}  // namespace pando::ast
