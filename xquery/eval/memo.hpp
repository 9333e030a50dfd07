#pragma once

#include "xquery/eval/lowering.hpp"

namespace pando::eval {

/// Remembers an expression's value for as long as some variables keep theirs. That test is made as
/// the query runs, so it holds across loops and calls alike.
class Memoized {
public:
  Memoized(Lowering& lowering, const ast::Expr& expr,
           std::span<const ast::Variable* const> variables)
      : input_(lowering(expr)), variables_(lowering.slots(variables)), id_(lowering.new_memo()) {}

  /// The memo, filled for the current values of the variables. A recursive call may fill it anew.
  Memo& operator()(Frame& frame) const {
    Memo& memo = frame.context.memo(id_);
    if (!is_current(frame, memo)) {
      refill(frame, memo);
    }
    return memo;
  }

private:
  bool is_current(Frame& frame, const Memo& memo) const {
    for (std::size_t i = 0; memo.filled && i < variables_.size(); ++i) {
      if (!frame[variables_[i]].identical(memo.key[i])) {
        return false;
      }
    }
    return memo.filled;
  }

  void refill(Frame& frame, Memo& memo) const;

  OperatorPtr input_;
  std::vector<Slot> variables_;
  MemoId id_;
};

}  // namespace pando::eval
