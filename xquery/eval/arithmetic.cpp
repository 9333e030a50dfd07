#include "xquery/model/arithmetic.hpp"

#include "xquery/eval/operand.hpp"

namespace pando::eval {
namespace {

/// Returns false where the general rules are needed: on overflow, or for a zero or negative
/// divisor.
template <ArithmeticOperator op>
bool calculate_small(std::int64_t left, std::int64_t right, std::int64_t& result) {
  using enum ArithmeticOperator;
  switch (op) {
    case add: return !__builtin_add_overflow(left, right, &result);
    case subtract: return !__builtin_sub_overflow(left, right, &result);
    case multiply: return !__builtin_mul_overflow(left, right, &result);
    case divide: return false;
    default:
      if (right > 0) {
        result = op == modulo ? left % right : left / right;
      }
      return right > 0;
  }
}

template <ArithmeticOperator op>
double calculate_doubles(double left, double right) {
  using enum ArithmeticOperator;
  static_assert(add < divide && subtract < divide && multiply < divide);
  switch (op) {
    case add: return left + right;
    case subtract: return left - right;
    case multiply: return left * right;
    default: return left / right;
  }
}

template <ArithmeticOperator op>
class Arithmetic final : public ItemOperator {
public:
  Arithmetic(Lowering& lowering, const ast::Expr& expr)
      : ItemOperator(expr), left_(lowering, expr[0]), right_(lowering, expr[1]) {}

  Item first(Frame& frame) const override { return atom(frame); }
  Sequence value(Frame& frame) const override { return atom(frame); }

  Item atom(Frame& frame) const override {
    const Item left = left_.atom(frame);
    const Item right = right_.atom(frame);
    std::int64_t result = 0;
    if (left.is_small_integer() && right.is_small_integer() &&
        calculate_small<op>(left.as_integer(), right.as_integer(), result)) {
      return Item::integer(result);
    }
    if (op <= ArithmeticOperator::divide && left.type() == Type::double_ &&
        right.type() == Type::double_) {
      return Item::double_(calculate_doubles<op>(left.as_double(), right.as_double()));
    }
    if (!left || !right) {
      return {};
    }
    blame(frame);
    return calculate(op, left, right, frame.context.timezone());
  }

private:
  Operand left_;
  Operand right_;
};

class Sign final : public ItemOperator {
public:
  Sign(Lowering& lowering, const ast::Expr& expr) : ItemOperator(expr), input_(lowering(expr[0])) {}

  Item first(Frame& frame) const override {
    const Item value = input_->atom(frame);
    if (!value) {
      return {};
    }
    blame(frame);
    return expr().kind == ast::Kind::negate ? negate(value) : unary_plus(value);
  }

private:
  OperatorPtr input_;
};

}  // namespace

OperatorPtr lower_arithmetic(Lowering& lowering, const ast::Expr& expr) {
  if (expr.kind != ast::Kind::arithmetic) {
    return make_operator<Sign>(lowering, expr);
  }
  using enum ArithmeticOperator;
  switch (expr.as<ast::Arithmetic>().op) {
    case add: return make_operator<Arithmetic<add>>(lowering, expr);
    case subtract: return make_operator<Arithmetic<subtract>>(lowering, expr);
    case multiply: return make_operator<Arithmetic<multiply>>(lowering, expr);
    case divide: return make_operator<Arithmetic<divide>>(lowering, expr);
    case integer_divide: return make_operator<Arithmetic<integer_divide>>(lowering, expr);
    default: return make_operator<Arithmetic<modulo>>(lowering, expr);
  }
}

}  // namespace pando::eval
