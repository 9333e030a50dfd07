#include "xquery/eval/memo.hpp"

#include "xquery/compile/scope.hpp"

namespace pando::eval {
namespace {

class Invariant final : public ValueOperator {
public:
  Invariant(Lowering& lowering, const ast::Expr& expr)
      : ValueOperator(expr), memo_(lowering, expr[0], ast::free_variables(expr)) {}

  Sequence value(Frame& frame) const override { return memo_(frame).value; }

private:
  Memoized memo_;
};

}  // namespace

void Memoized::refill(Frame& frame, Memo& memo) const {
  Sequence value = input_->value(frame);
  memo.filled = false;
  memo.key.resize(variables_.size());
  for (std::size_t i = 0; i < variables_.size(); ++i) {
    memo.key[i] = frame[variables_[i]];
  }
  memo.value = std::move(value);
  memo.uses = 0;
  memo.index = nullptr;
  memo.filled = true;
}

OperatorPtr lower_invariant(Lowering& lowering, const ast::Expr& expr) {
  return make_operator<Invariant>(lowering, expr);
}

}  // namespace pando::eval
