#pragma once

#include "xquery/eval/operator.hpp"

namespace pando::eval {

/// An operator whose value already lies somewhere, and stays there while it is read:
/// `Self::stored` defines it.
template <class Self>
class Stored : public ValueOperator {
public:
  using ValueOperator::ValueOperator;

  Sequence value(Frame& frame) const override { return get(frame); }
  Item first(Frame& frame) const final { return get(frame).front(); }
  std::size_t count(Frame& frame) const final { return get(frame).size(); }
  bool push(Frame& frame, ItemSink sink) const final { return push_all(get(frame), sink); }
  Item atom(Frame& frame) const final {
    const Sequence& items = get(frame);
    return items.size() == 1 && items.front().is_atomic() ? items.front() : atom_of(frame, items);
  }

private:
  const Sequence& get(Frame& frame) const { return static_cast<const Self&>(*this).stored(frame); }
};

}  // namespace pando::eval
