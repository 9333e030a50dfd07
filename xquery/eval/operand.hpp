#pragma once

#include "xquery/compile/forms.hpp"
#include "xquery/eval/lowering.hpp"

namespace pando::eval {

/// An operand of arithmetic or of a comparison. Most are variables or literals, and are read in
/// place, with no call.
class Operand {
public:
  Operand(Lowering& lowering, const ast::Expr& expr)
      : slot_(lowering.slot(ast::referenced_variable(expr))), operator_(lowering(expr)) {
    if (expr.kind == ast::Kind::literal && !expr.as<ast::Literal>().value.is_boxed()) {
      literal_ = expr.as<ast::Literal>().value;
    }
  }

  Item atom(Frame& frame) const {
    if (literal_) {
      return literal_;
    }
    if (slot_) {
      const Sequence& value = frame[*slot_];
      if (value.size() == 1 && value.front().is_atomic()) {
        return value.front();
      }
    }
    return operator_->atom(frame);
  }

private:
  Item literal_;
  std::optional<Slot> slot_;
  OperatorPtr operator_;
};

}  // namespace pando::eval
