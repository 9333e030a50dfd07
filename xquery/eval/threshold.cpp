#include "xquery/eval/threshold.hpp"

#include <algorithm>
#include <cmath>

#include "xquery/compile/forms.hpp"
#include "xquery/compile/infer.hpp"
#include "xquery/eval/function_items.hpp"
#include "xquery/eval/plan.hpp"
#include "xquery/eval/run.hpp"
#include "xquery/model/cast.hpp"

namespace pando::eval {

namespace {

std::optional<double> constant(Context& context, const Closure& closure, const ast::Expr& expr) {
  Sequence value;
  if (expr.kind == ast::Kind::literal) {
    value = expr.as<ast::Literal>().value;
  } else if (expr.kind == ast::Kind::variable) {
    const std::vector<const ast::Variable*>& frame = closure.procedure().frame;
    const auto place = std::ranges::find(frame, expr.as<ast::VariableReference>().variable);
    value = place > frame.begin() ? closure.captured()[place - frame.begin() - 1] : Sequence();
  } else if (expr.kind == ast::Kind::global) {
    const auto& ids = context.run().plan().global_ids;
    value = context.run().global(context, ids.at(expr.as<ast::GlobalReference>().global));
  }
  const double number =
      value.size() == 1 && is_numeric(value.front().type()) ? to_double(value.front()) : NAN;
  return std::isnan(number) ? std::nullopt : std::optional(number);
}

}  // namespace

std::optional<Threshold> as_threshold(Context& context, const Item& function) {
  const Closure* const closure = closure_in(context, function);
  if (closure == nullptr || closure->arity() != 1 || !context.run().plan().is_optimized()) {
    return std::nullopt;
  }
  const Procedure& procedure = closure->procedure();
  const ast::Expr& body = *procedure.source;
  if (!compares_atoms(body) || !procedure.signature.parameters.front().matches(Item::double_(0)) ||
      !procedure.signature.result.matches(Item::boolean(true))) {
    return std::nullopt;
  }
  const Comparator comparator = body.as<ast::Comparison>().comparator;
  for (const std::size_t side : {0, 1}) {
    if (referenced_variable(body[side]) == procedure.frame.front()) {
      if (const std::optional<double> bound = constant(context, *closure, body[1 - side])) {
        return Threshold{side == 0 ? comparator : mirrored(comparator), *bound};
      }
    }
  }
  return std::nullopt;
}

}  // namespace pando::eval
