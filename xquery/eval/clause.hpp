#pragma once

#include "xquery/eval/lowering.hpp"

namespace pando::eval {

/// Takes one tuple, which is the current values of the FLWOR's variables in the frame. Returns
/// false to ask for no more.
using TupleSink = Callback<bool()>;

class Clause;
using ClausePtr = std::unique_ptr<const Clause>;

/// A clause of a FLWOR expression, with all the clauses before it.
class Clause {
public:
  /// What a clause is made from.
  struct Site {
    Lowering& lowering;
    const ast::Expr& flwor;
    std::size_t index;
    /// The clauses before it; null for the first.
    ClausePtr input;

    const ast::Expr& clause() const { return flwor[index]; }
    std::span<const ast::ExprPtr> before() const { return std::span(flwor.operands).first(index); }
    std::span<const ast::ExprPtr> after() const {
      return std::span(flwor.operands).subspan(index + 1);
    }
  };

  explicit Clause(Site& site) : input_(std::move(site.input)) {}
  Clause(const Clause&) = delete;
  Clause& operator=(const Clause&) = delete;
  virtual ~Clause() = default;

  /// Gives the clause's tuples to `sink`. Returns false if the sink stopped it.
  virtual bool push(Frame& frame, TupleSink sink) const = 0;

protected:
  template <class Sink>
  bool for_each_input(Frame& frame, Sink&& sink) const {
    return input_ ? input_->push(frame, sink) : sink();
  }

private:
  ClausePtr input_;
};

/// The slot of a variable that a clause binds, with its declared type.
class Binding {
public:
  Binding(Lowering& lowering, const ast::Variable& variable)
      : variable_(variable), slot_(lowering.slot(variable)) {}

  Slot slot() const { return slot_; }
  bool typed() const { return variable_.type.has_value(); }
  void check(Frame& frame, const ast::Expr& clause) const {
    if (typed()) {
      frame.context.blame(clause);
      require_match(frame[slot_], *variable_.type, Role::variable(variable_.name));
    }
  }

private:
  const ast::Variable& variable_;
  Slot slot_;
};

ClausePtr lower_window(Clause::Site& site);
ClausePtr lower_group_by(Clause::Site& site);
ClausePtr lower_order_by(Clause::Site& site);

}  // namespace pando::eval
