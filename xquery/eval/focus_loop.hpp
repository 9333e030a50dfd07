#pragma once

#include "xquery/eval/lowering.hpp"

namespace pando::eval {

/// Makes each item of an input the focus in turn. The input streams, unless `last()` is used.
class FocusLoop {
public:
  FocusLoop(Lowering& lowering, const ast::Focused& expr)
      : input_(lowering(expr[0])),
        item_(lowering.slot(*expr.focus.item)),
        position_(lowering.slot(expr.focus.position)),
        size_(lowering.slot(expr.focus.size)) {}

  const Operator& input() const { return *input_; }

  /// Calls `body(item, position)` until it returns false.
  template <class Body>
  bool run(Frame& frame, Body&& body) const {
    std::int64_t position = 0;
    const auto each = [&](const Item& item) {
      frame.context.poll();
      frame[item_].assign(item);
      ++position;
      if (position_) {
        frame[*position_].assign(Item::integer(position));
      }
      return body(item, position);
    };
    if (!size_) {
      return input_->push(frame, each);
    }
    const Sequence items = input_->value(frame);
    frame[*size_].assign(Item::integer(static_cast<std::int64_t>(items.size())));
    return push_all(items, each);
  }

private:
  OperatorPtr input_;
  Slot item_;
  std::optional<Slot> position_;
  std::optional<Slot> size_;
};

}  // namespace pando::eval
