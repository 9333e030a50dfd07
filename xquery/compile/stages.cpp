#include <algorithm>

#include "xquery/compile/infer.hpp"
#include "xquery/compile/infer_call.hpp"
#include "xquery/compile/optimize.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/compile/shipping.hpp"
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
  switch (expr.kind) {
    case Kind::nth_child:
    case Kind::step: return gives_own_nodes(stage);
    case Kind::filter: return !is_positional(expr.as<Focused>());
    case Kind::simple_map: return !counts_items(expr.as<Focused>());
    case Kind::path:
      return !counts_items(expr.as<Focused>()) &&
             (expr[1].facts.is_atomics() ||
              (gives_own_nodes(stage) &&
               reach_from(*expr.as<Focused>().focus.item, expr[1]) != Reach::anywhere));
    default: return false;
  }
}

void wrap_body(Expr& stage, std::string_view function) {
  stage.operands.back() = make_call(function, std::move(stage.operands.back()));
  infer_node(stage);
}

/// How many of the first items of its first operand an expression can use, if it is plain to see.
std::optional<std::int64_t> wanted_by(const Expr& expr) {
  const std::string_view function = called_builtin(expr);
  if (function == "head") {
    return 1;
  }
  if (function == "subsequence" && expr.operands.size() == 3) {
    const auto first = small_count(expr[1]);
    const auto length = small_count(expr[2]);
    return first && length ? std::optional(*first + *length - 1) : std::nullopt;
  }
  if (expr.kind != Kind::filter || expr.as<Focused>().focus.size != nullptr) {
    return std::nullopt;
  }
  return expr[1].kind == Kind::literal ? small_count(expr[1])
                                       : upper_bound_in(expr[1], expr.as<Focused>().focus.position);
}

class StagePlanner {
public:
  StagePlanner(Program& program, const Expr& body, Usage usage)
      : program_(program), usages_(body, usage) {}

  void visit(ExprPtr& expr, Usage usage, std::optional<std::int64_t> wanted = {}) {
    check_stack();
    if (!expr->facts.has(Effects::reads_data)) {
      return;
    }
    for (std::size_t i = 0; i < expr->operands.size(); ++i) {
      // A filter that only counts hands its items on as they are.
      const auto first_few = i == 0 ? wanted_by(*expr) : std::nullopt;
      const bool only_counts = first_few && expr->kind == Kind::filter && usage != Usage::identity;
      visit(expr->operands[i], only_counts ? Usage::content : usages_.of_operand(*expr, i, usage),
            first_few);
    }
    if (called_builtin(*expr) == "collection") {
      start_stage(expr);
    } else if (expr->kind == Kind::flwor) {
      plan_flwor(expr, usage, wanted);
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
      stage.summed = true;
      expr = make_call("sum", std::move(expr->operands[0]));
    } else if (function == "exists" || function == "empty") {
      // exists(C ! B)  ->  exists(C ! head(B))
      wrap_body(stage, "head");
    } else if (function == "distinct-values" ||
               (function == "sum" && is_decimal(stage.facts.type))) {
      // Sums of doubles stay whole: adding them in another grouping would round them otherwise.
      wrap_body(stage, function);
      stage.summed = function == "sum";
    } else if (distributes(*expr, stage) &&
               others_may_run_apart(std::span(expr->operands).subspan(1), expr->facts,
                                    expr->kind == Kind::filter ? Usage::content : usage)) {
      absorb(expr, expr->operands[0]);
    }
  }

  // let ... for $x in C ! B where ... return R  ->  let ... return C ! (for $x in B ... return R)
  void plan_flwor(ExprPtr& expr, Usage usage, std::optional<std::int64_t> wanted) {
    std::vector<ExprPtr>& operands = expr->operands;
    const auto loop = std::ranges::find_if(
        operands, [](const ExprPtr& clause) { return clause->kind != Kind::let_clause; });
    if ((*loop)->kind != Kind::for_clause || (**loop)[0].kind != Kind::stage ||
        (*loop)->as<ForClause>().position != nullptr || (*loop)->as<ForClause>().allowing_empty) {
      return;
    }
    const bool fits_stage =
        std::all_of(loop, operands.end() - 1,
                    [](const ExprPtr& clause) { return is_pipelined(clause->kind); }) &&
        others_may_run_apart(std::span<const ExprPtr>(loop + 1, operands.end()), expr->facts,
                             usage);
    if (!fits_stage && !program_.distributed) {
      return;
    }
    ExprPtr tail = make(Kind::flwor, **loop);
    std::move(loop, operands.end(), std::back_inserter(tail->operands));
    operands.erase(loop, operands.end());
    if (fits_stage) {
      absorb(tail, (*tail)[0].operands[0]);
      tail->as<Stage>().by_value = usage != Usage::identity;
    } else {
      infer_node(*tail);
      ship_rows(program_, tail, usage, wanted);
    }
    if (operands.empty()) {
      expr = std::move(tail);
    } else {
      operands.push_back(std::move(tail));
    }
  }

  Program& program_;
  Usages usages_;
};

/// Visits the stage that is the one place that reads data, if it runs only once. A speculation has
/// two, of which only one gives the result.
void for_sole_reader(Expr& expr, Callback<void(Stage&)> visit) {
  if (expr.kind == Kind::speculation && !expr[1].facts.has(Effects::reads_data)) {
    for_sole_reader(expr[0], visit);
    return for_sole_reader(expr[2], visit);
  }
  Expr* reader = nullptr;
  bool repeated = false;
  for (std::size_t i = 0; i < expr.operands.size(); ++i) {
    repeated = repeated || opens_loop(expr, i);
    if (expr[i].facts.has(Effects::reads_data)) {
      if (reader != nullptr || repeated) {
        return;
      }
      reader = &expr[i];
    }
  }
  if (reader == nullptr && expr.kind == Kind::stage) {
    visit(expr.as<Stage>());
  } else if (reader != nullptr && !has_own_effects(expr, Effects::reads_data)) {
    for_sole_reader(*reader, visit);
  }
}

void mark_sole_reader(Program& program) {
  std::vector<Expr*> readers;
  for (GlobalVariable& global : program.globals) {
    if (global.value && global.value->facts.has(Effects::reads_data)) {
      readers.push_back(global.value.get());
    }
  }
  if (program.body->facts.has(Effects::reads_data)) {
    readers.push_back(program.body.get());
  }
  if (readers.size() == 1) {
    for_sole_reader(*readers.front(), [](Stage& stage) { stage.alone = true; });
  }
  for (Expr* reader : readers) {
    for_sole_reader(*reader, [](Stage& stage) { stage.transient = stage.facts.is_atomics(); });
  }
}

}  // namespace

// Each collection() grows into the largest expression around it that can be computed one document
// at a time: steps, predicates, the body of a `for`, and partial aggregates.
void plan_stages(Program& program) {
  bool reads = false;
  for_each_body(program, [&](ExprPtr& body) {
    if (body->facts.has(Effects::reads_data)) {
      // The query's own result is serialized, or handed to a program that may want the very nodes.
      // It gets those unless they lie on another peer.
      const Usage usage = &body == &program.body ? Usage::content : Usage::identity;
      StagePlanner(program, *body, usage).visit(body, usage);
      for_each_subexpression(*body,
                             [&](const Expr& part) { reads = reads || part.kind == Kind::stage; });
    }
  });
  if (!reads) {
    return;
  }
  // Variables that held nodes may now hold their atoms, so all facts are worked out again.
  std::uint32_t count = 0;
  rewrite_bottom_up(program, [&count](ExprPtr& expr) {
    if (expr->kind == Kind::stage) {
      expr->as<Stage>().id = StageId{count++};
    }
  });
  mark_sole_reader(program);
}

}  // namespace pando::ast
