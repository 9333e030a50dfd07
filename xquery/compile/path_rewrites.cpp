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
  if (first == nullptr || focus.position != nullptr || focus.size != nullptr ||
      count_uses((*expr)[1], *focus.item) != 1) {
    return;
  }
  first->operands[0] = std::move(expr->operands[0]);
  first->after_slash = true;
  hoist(expr, expr->operands[1]);
  infer_chain(*expr, *first);
}

}  // namespace

void fuse_steps(Program& program) {
  rewrite_bottom_up(program, [](ExprPtr& expr) {
    if (expr->kind == Kind::document_order) {
      drop_axis_order(expr);
    } else if (expr->kind == Kind::path) {
      fuse_path(expr);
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
