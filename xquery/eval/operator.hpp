#pragma once

#include "xquery/eval/context.hpp"
#include "xquery/model/atomize.hpp"
#include "xquery/syntax/ast.hpp"

namespace pando::eval {

/// An expression, ready to run. `push` defines it. The other methods are ways to ask for less, or
/// for the same in another form; an operator overrides those that it can answer more cheaply.
class Operator {
public:
  explicit Operator(const ast::Expr& expr) : expr_(expr) {}
  Operator(const Operator&) = delete;
  Operator& operator=(const Operator&) = delete;
  virtual ~Operator() = default;

  /// Gives the items to `sink` as they are computed. Returns false if the sink stopped it.
  virtual bool push(Frame& frame, ItemSink sink) const = 0;
  /// The same, without the first `skip` items.
  virtual bool push_from(Frame& frame, std::size_t skip, ItemSink sink) const;
  virtual Sequence value(Frame& frame) const;
  /// These two give "no item" for an empty result.
  virtual Item first(Frame& frame) const;
  virtual Item last(Frame& frame) const;
  /// The atomized result, which must be at most one item.
  virtual Item atom(Frame& frame) const;
  /// The effective boolean value.
  virtual bool test(Frame& frame) const;
  virtual std::size_t count(Frame& frame) const;
  virtual bool exists(Frame& frame) const { return static_cast<bool>(first(frame)); }
  /// Writes the result into a tree under construction, or to the query's output. Constructors do so
  /// without first building their nodes.
  virtual void emit(Frame& frame, TreeWriter& writer) const;

  /// Like `push`, with each item atomized.
  template <class Sink>
  bool push_atoms(Frame& frame, Sink&& sink) const;

protected:
  const ast::Expr& expr() const { return expr_; }
  void blame(Frame& frame) const { frame.context.blame(expr_); }
  Item atom_of(Frame& frame, const Sequence& value) const;

private:
  const ast::Expr& expr_;
};

using OperatorPtr = std::unique_ptr<const Operator>;

/// An operator that computes its whole result at once: `value` defines it.
class ValueOperator : public Operator {
public:
  using Operator::Operator;

  Sequence value(Frame& frame) const override = 0;
  bool push(Frame& frame, ItemSink sink) const override;
  bool push_from(Frame& frame, std::size_t skip, ItemSink sink) const override;
  Item first(Frame& frame) const override;
  Item last(Frame& frame) const override;
  Item atom(Frame& frame) const override;
  bool test(Frame& frame) const override;
  std::size_t count(Frame& frame) const override;
};

/// An operator that gives at most one item: `first` defines it.
class ItemOperator : public Operator {
public:
  using Operator::Operator;

  Item first(Frame& frame) const override = 0;
  bool push(Frame& frame, ItemSink sink) const override;
  Sequence value(Frame& frame) const override;
  Item atom(Frame& frame) const override;
  bool test(Frame& frame) const override;
};

/// An operator that gives one boolean: `test` defines it.
class BooleanOperator : public ItemOperator {
public:
  using ItemOperator::ItemOperator;

  bool test(Frame& frame) const override = 0;
  Item first(Frame& frame) const override { return Item::boolean(test(frame)); }
};

inline bool push_all(std::span<const Item> items, ItemSink sink) {
  for (const Item& item : items) {
    if (!sink(item)) {
      return false;
    }
  }
  return true;
}

/// Neighbouring items of a sequence, from an index on.
struct Stretch {
  std::size_t first = 0;
  std::size_t length = 0;
};

/// Pushes a stretch of an operator's result, and stops the operator after it.
bool push_stretch(Frame& frame, const Operator& input, Stretch stretch, ItemSink sink);

template <class Sink>
bool Operator::push_atoms(Frame& frame, Sink&& sink) const {
  return push(frame, [&](const Item& item) {
    if (item.is_node()) {
      return sink(typed_value(item.as_node()));
    }
    if (item.is_atomic()) {
      return sink(item);
    }
    blame(frame);
    return atomize(item, sink);
  });
}

}  // namespace pando::eval
