#pragma once

#include "xquery/eval/lowering.hpp"

namespace pando::eval {

/// `A to B`. Its length and any part of it are found without walking it.
class Range final : public Operator {
public:
  struct Bounds {
    Item from;
    std::size_t length = 0;

    Item operator[](std::size_t index) const;
  };

  Range(Lowering& lowering, const ast::Expr& expr);

  Bounds bounds(Frame& frame) const;

  bool push(Frame& frame, ItemSink sink) const override { return push_from(frame, 0, sink); }
  bool push_from(Frame& frame, std::size_t skip, ItemSink sink) const override;
  Sequence value(Frame& frame) const override;
  Item last(Frame& frame) const override;
  std::size_t count(Frame& frame) const override { return bounds(frame).length; }

private:
  OperatorPtr from_;
  OperatorPtr to_;
};

}  // namespace pando::eval
