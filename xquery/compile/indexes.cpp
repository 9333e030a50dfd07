#include <algorithm>

#include "xquery/compile/clone.hpp"
#include "xquery/compile/infer.hpp"
#include "xquery/compile/optimize.hpp"
#include "xquery/compile/patterns.hpp"
#include "xquery/model/limits.hpp"

namespace pando::ast {
namespace {

using Moves = std::vector<Indexed::Move>;

constexpr std::size_t largest_repeated = 8;

/// Whether the path summary has all the nodes of this step.
bool is_summarized(const Expr& expr) {
  if (expr.kind != Kind::step) {
    return false;
  }
  const auto& step = expr.as<Step>();
  if (step.axis == Axis::attribute || is_double_slash(step)) {
    return true;
  }
  return (step.axis == Axis::child || step.axis == Axis::descendant) &&
         step.test.kind == NodeKind::element;
}

/// Gathers the summarized steps at the end of a path, and returns what they start from.
const Expr& take_moves(const Expr& path, Moves& moves) {
  const Expr* input = &path;
  for (; is_summarized(*input); input = input->operands[0].get()) {
    moves.push_back({input->as<Step>().axis, input->as<Step>().test});
  }
  std::ranges::reverse(moves);
  return *input;
}

bool goes_deep(const Moves& moves) {
  return std::ranges::any_of(moves, [](const Indexed::Move& move) {
    return move.axis == Axis::descendant || move.axis == Axis::descendant_or_self;
  });
}

/// Whether it may be computed twice at no cost.
bool is_at_hand(const Expr& expr) {
  const bool reads = expr.kind == Kind::root || called_builtin(expr) == "doc";
  return reads ? is_at_hand(expr[0])
               : expr.kind == Kind::variable || expr.kind == Kind::global ||
                     expr.kind == Kind::literal;
}

/// Whether it is a value at hand, or a short list of literals.
bool is_probe(const Expr& expr, const Variable* focus) {
  if (expr.kind == Kind::sequence && expr.operands.size() < largest_repeated) {
    return std::ranges::all_of(expr.operands,
                               [](const ExprPtr& part) { return part->kind == Kind::literal; });
  }
  return is_at_hand(expr) && expr.operands.empty() && referenced_variable(expr) != focus &&
         !is_numeric(expr.facts.type);
}

/// The steps of a key such as `.`, `@id` or `name/text()`; nothing for any other expression.
std::optional<Moves> key_moves(const Expr& key, const Variable* focus) {
  const bool is_text = key.kind == Kind::step && key.as<Step>().axis == Axis::child &&
                       key.as<Step>().test.kind == NodeKind::text;
  Moves moves;
  const Expr& start = take_moves(is_text ? key[0] : key, moves);
  if (referenced_variable(start) != focus || goes_deep(moves)) {
    return std::nullopt;
  }
  return moves;
}

/// Whether it may take the string value of any node but an attribute. This only guides prefetching.
bool may_read_text(const Expr& expr) {
  check_stack();
  const std::string_view builtin = called_builtin(expr);
  const bool atomizes = compares_atoms(expr) || expr.kind == Kind::arithmetic ||
                        expr.kind == Kind::cast || expr.kind == Kind::convert ||
                        expr.kind == Kind::concatenate ||
                        (expr.kind == Kind::call && builtin != "exists" && builtin != "empty" &&
                         builtin != "not" && builtin != "count");
  return std::ranges::any_of(expr.operands, [atomizes](const ExprPtr& operand) {
    const Facts& facts = operand->facts;
    return (atomizes && !facts.is_atomics() && facts.kind != NodeKind::attribute) ||
           may_read_text(*operand);
  });
}

/// The plan's one pattern, with the strings that it is known to seek with `=`.
TreePattern with_literals(PatternPlan plan) {
  TreePattern& twig = plan.patterns.front();
  for (const PatternPlan::Probe& probe : plan.probes) {
    if (probe.test == PatternPlan::Probe::Test::general && probe.expr->kind == Kind::literal &&
        probe.expr->facts.type == Type::string) {
      const std::string text(probe.expr->as<Literal>().value.as_text());
      twig.nodes[probe.node].values.push_back({{text}});
    }
  }
  return std::move(twig);
}

class IndexPlanner {
public:
  explicit IndexPlanner(Program& program) : clone_(program) {}

  void visit(ExprPtr& expr) {
    check_stack();
    if (expr->kind == Kind::filter) {
      plan_lookup(expr->as<Focused>());
    }
    if (expr->kind == Kind::indexed || plan_path(expr, false) != nullptr) {
      return;
    }
    for (ExprPtr& operand : expr->operands) {
      visit(operand);
    }
    if (expr->kind == Kind::filter && (*expr)[0].kind == Kind::indexed) {
      expr->operands[0]->as<Indexed>().text_is_read = may_read_text((*expr)[1]);
    }
    if (expr->kind == Kind::filter) {
      plan_twig(expr->as<Focused>());
    } else if (expr->kind == Kind::stage) {
      expr->as<Stage>().sieve = patterns_of(expr->as<Stage>());
    } else if (expr->kind == Kind::join && (*expr)[0].kind == Kind::stage) {
      (*expr)[0].as<Stage>().keyed = patterns_of((*expr)[0].as<Stage>(), expr->as<Join>());
    }
  }

private:
  /// The input at the bottom of a chain of filters that do not select by position.
  static ExprPtr& unfiltered(Focused& filter) {
    ExprPtr* input = &filter.operands[0];
    while ((*input)->kind == Kind::filter && !is_positional((*input)->as<Focused>())) {
      input = &(*input)->operands[0];
    }
    return *input;
  }

  static void plan_twig(Focused& filter) {
    if (Expr& input = *unfiltered(filter); input.kind == Kind::indexed && !is_positional(filter) &&
                                           !filter.facts.has(Effects::observable)) {
      TreePattern& twig = input.as<Indexed>().twig;
      twig = with_literals(patterns_of(filter, std::move(twig)));
    }
  }

  /// Null, with nothing changed, unless this is a path that an index could answer sooner.
  Indexed* plan_path(ExprPtr& path, bool for_lookup) {
    if (!is_summarized(*path) || is_double_slash(*path)) {
      return nullptr;
    }
    Moves moves;
    const Expr& origin = take_moves(*path, moves);
    const bool from_top = origin.kind == Kind::global || origin.facts.kind == NodeKind::document;
    const bool pays = goes_deep(moves) || (from_top && (for_lookup || moves.size() > 1));
    if (!pays || !is_at_hand(origin)) {
      return nullptr;
    }
    const Expr& near = *path;
    auto indexed = make<Indexed>(Kind::indexed, near, std::move(path), clone_(origin));
    indexed->steps = std::move(moves);
    path = inferred(std::move(indexed));
    return &path->as<Indexed>();
  }

  void plan_lookup(Focused& filter) {
    const Expr& test = filter[1];
    if (!compares_atoms(test) || test.as<Comparison>().comparator != Comparator::equal ||
        is_positional(filter) || test.statics->default_collation) {
      return;
    }
    const std::size_t probe = is_probe(test[1], filter.focus.item) ? 1 : 0;
    std::optional<Moves> key = key_moves(test[1 - probe], filter.focus.item);
    // `eq` fails on several keys, even in a node that the index would leave out.
    if (!key || !is_probe(test[probe], filter.focus.item) ||
        (test.kind == Kind::value_comparison &&
         !(test[0].facts.at_most_one() && test[1].facts.at_most_one()))) {
      return;
    }
    if (Indexed* indexed = plan_path(unfiltered(filter), true)) {
      indexed->key = std::move(*key);
      indexed->operands.push_back(clone_(test[probe]));
    }
  }

  Cloner clone_;
};

}  // namespace

// /a//b  ->  the rows of the paths that match it in the document's summary
// /a/b[c = 'x']  ->  the same filter, over only the nodes that the value index finds
// /a//b[c/d = 'x']  ->  the same filter, over only the nodes that TwigStack finds
// collection() ! B  ->  the same, over only the documents that match the tree patterns of B
void plan_indexes(Program& program) {
  IndexPlanner planner(program);
  for_each_body(program, [&planner](ExprPtr& body) { planner.visit(body); });
}

}  // namespace pando::ast
