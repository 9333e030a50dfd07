#include "xquery/compile/infer.hpp"
#include "xquery/compile/optimize.hpp"
#include "xquery/compile/scope.hpp"

namespace pando::ast {
namespace {

bool is_plain_filter(const Expr& expr) {
  return expr.kind == Kind::filter && !is_positional(expr.as<Focused>());
}

/// The step at the bottom of a chain of filters, if none of them selects by position.
Step* step_under_plain_filters(Expr& expr) {
  Expr* input = &expr;
  while (is_plain_filter(*input)) {
    input = input->operands[0].get();
  }
  return input->kind == Kind::step ? &input->as<Step>() : nullptr;
}

/// Infers again from `bottom` up to `top`, along first operands.
void infer_chain(Expr& top, const Expr& bottom) {
  if (&top != &bottom) {
    infer_chain(top[0], bottom);
  }
  infer_node(top);
}

// A reverse step need not run backwards and be sorted when no predicate counts its nodes.
void drop_axis_order(ExprPtr& expr) {
  if (Step* step = step_under_plain_filters((*expr)[0])) {
    step->in_axis_order = false;
    hoist(expr, expr->operands[0]);
    infer_chain(*expr, *step);
  }
}

// E/(./a[P]/b)  ->  (E/a)[P]/b, with each step taking all its input nodes at once, when no
// predicate selects by position
void fuse_path(ExprPtr& expr) {
  const FocusVariables& focus = expr->as<Focused>().focus;
  Step* first = step_under_plain_filters((*expr)[1]);
  while (first != nullptr && referenced_variable((*first)[0]) != focus.item) {
    first = step_under_plain_filters((*first)[0]);
  }
  if (first == nullptr || counts_items(expr->as<Focused>()) ||
      count_uses((*expr)[1], *focus.item) != 1) {
    return;
  }
  first->operands[0] = std::move(expr->operands[0]);
  first->after_slash = true;
  hoist(expr, expr->operands[1]);
  infer_chain(*expr, *first);
}

/// Whether taking the step from all its origins at once is worth a pass over all its nodes: it is
/// then one scan, or may become a join.
bool gains_from_fusing(const Focused& path, const Expr& selected) {
  const bool is_correlated =
      selected.kind == Kind::filter && free_variables(selected).size() > 1;  // besides the focus
  return is_double_slash(path[0]) || is_correlated;
}

// E/a[P][2]  ->  of (E/a)[P], the second under each parent
void fuse_positional_path(ExprPtr& expr) {
  const FocusVariables& focus = expr->as<Focused>().focus;
  Expr& filter = (*expr)[1];
  if (filter.kind != Kind::filter || filter[1].kind != Kind::literal ||
      !filter[1].as<Literal>().value.is_small_integer()) {
    return;
  }
  const Step* step = step_under_plain_filters(filter[0]);
  if (step == nullptr || step->axis != Axis::child ||
      referenced_variable((*step)[0]) != focus.item || counts_items(expr->as<Focused>()) ||
      count_uses(filter, *focus.item) != 1 || !gains_from_fusing(expr->as<Focused>(), filter[0])) {
    return;
  }
  auto nth = make<NthChild>(Kind::nth_child, filter);
  nth->position = filter[1].as<Literal>().value.as_integer();
  hoist(expr->operands[1], filter.operands[0]);
  fuse_path(expr);
  nth->operands.push_back(std::move(expr));
  expr = inferred(std::move(nth));
}

}  // namespace

void fuse_steps(Program& program) {
  rewrite_bottom_up(program, [](ExprPtr& expr) {
    if (expr->kind == Kind::document_order) {
      drop_axis_order(expr);
    } else if (expr->kind == Kind::path) {
      fuse_path(expr);
    }
    if (expr->kind == Kind::path) {
      fuse_positional_path(expr);
    }
  });
}

// E/descendant-or-self::node()/child::a  ->  E/descendant::a, which is one scan of the tag column
void scan_descendants(Program& program) {
  rewrite_bottom_up(program, [](ExprPtr& expr) {
    if (expr->kind != Kind::step || !is_double_slash((*expr)[0])) {
      return;
    }
    auto& step = expr->as<Step>();
    if (step.axis == Axis::child || step.axis == Axis::descendant) {
      step.axis = Axis::descendant;
      step.after_slash = step[0].as<Step>().after_slash;
      hoist(step.operands[0], step[0].operands[0]);
      infer_node(step);
    }
  });
}

}  // namespace pando::ast
