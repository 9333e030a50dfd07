#include <algorithm>

#include "xquery/eval/clause.hpp"

namespace pando::eval {
namespace {

using ast::Kind;

class For final : public Clause {
public:
  explicit For(Site& site)
      : Clause(site),
        clause_(site.clause().as<ast::ForClause>()),
        input_(site.lowering(clause_[0])),
        variable_(site.lowering, *clause_.variable),
        position_(site.lowering.slot(clause_.position)) {}

  bool push(Frame& frame, TupleSink sink) const override {
    return for_each_input(frame, [&] {
      std::int64_t position = 0;
      const bool more = input_->push(frame, [&](const Item& item) {
        frame[variable_.slot()].assign(item);
        return give(frame, ++position, sink);
      });
      if (position != 0 || !clause_.allowing_empty) {
        return more;
      }
      frame[variable_.slot()] = {};
      return give(frame, 0, sink);
    });
  }

private:
  bool give(Frame& frame, std::int64_t position, TupleSink sink) const {
    frame.context.poll();
    variable_.check(frame, clause_);
    if (position_) {
      frame[*position_].assign(Item::integer(position));
    }
    return sink();
  }

  const ast::ForClause& clause_;
  OperatorPtr input_;
  Binding variable_;
  std::optional<Slot> position_;
};

class Let final : public Clause {
public:
  explicit Let(Site& site) : Clause(site) {
    const ast::Variable& variable = *site.clause().as<ast::LetClause>().variable;
    const ast::Expr& value = site.clause()[0];
    value_ = variable.type
                 ? site.lowering.checked(value, *variable.type, Role::variable(variable.name))
                 : site.lowering(value);
    slot_ = site.lowering.slot(variable);
  }

  bool push(Frame& frame, TupleSink sink) const override {
    return for_each_input(frame, [&] {
      frame[slot_] = value_->value(frame);
      return sink();
    });
  }

private:
  OperatorPtr value_;
  Slot slot_{};
};

class Where final : public Clause {
public:
  explicit Where(Site& site) : Clause(site), condition_(site.lowering(site.clause()[0])) {}

  bool push(Frame& frame, TupleSink sink) const override {
    return for_each_input(frame, [&] { return !condition_->test(frame) || sink(); });
  }

private:
  OperatorPtr condition_;
};

class Count final : public Clause {
public:
  explicit Count(Site& site)
      : Clause(site), slot_(site.lowering.slot(*site.clause().as<ast::CountClause>().variable)) {}

  bool push(Frame& frame, TupleSink sink) const override {
    std::int64_t count = 0;
    return for_each_input(frame, [&] {
      frame[slot_].assign(Item::integer(++count));
      return sink();
    });
  }

private:
  Slot slot_;
};

ClausePtr lower_clause(Clause::Site site) {
  switch (site.clause().kind) {
    case Kind::for_clause: return std::make_unique<For>(site);
    case Kind::let_clause: return std::make_unique<Let>(site);
    case Kind::where_clause: return std::make_unique<Where>(site);
    case Kind::count_clause: return std::make_unique<Count>(site);
    case Kind::window_clause: return lower_window(site);
    case Kind::group_by_clause: return lower_group_by(site);
    default: return lower_order_by(site);
  }
}

class Flwor final : public Operator {
public:
  Flwor(Lowering& lowering, const ast::Expr& expr) : Operator(expr) {
    for (std::size_t i = 0; i + 1 < expr.operands.size(); ++i) {
      clauses_ = lower_clause({lowering, expr, i, std::move(clauses_)});
      loops_ = loops_ || expr[i].kind == Kind::for_clause || expr[i].kind == Kind::window_clause;
    }
    result_ = lowering(*expr.operands.back());
  }

  bool push(Frame& frame, ItemSink sink) const override {
    return clauses_->push(frame, [&] { return result_->push(frame, sink); });
  }

  Sequence value(Frame& frame) const override {
    if (loops_) {
      return Operator::value(frame);
    }
    Sequence result;
    for_each_tuple(frame, [&] { result = result_->value(frame); });
    return result;
  }

  std::size_t count(Frame& frame) const override {
    std::size_t items = 0;
    for_each_tuple(frame, [&] { items += result_->count(frame); });
    return items;
  }

  void emit(Frame& frame, TreeWriter& writer) const override {
    for_each_tuple(frame, [&] { result_->emit(frame, writer); });
  }

private:
  template <class Body>
  void for_each_tuple(Frame& frame, Body body) const {
    clauses_->push(frame, [&body] {
      body();
      return true;
    });
  }

  ClausePtr clauses_;
  OperatorPtr result_;
  bool loops_ = false;
};

}  // namespace

OperatorPtr lower_flwor(Lowering& lowering, const ast::Expr& expr) {
  return make_operator<Flwor>(lowering, expr);
}

}  // namespace pando::eval
