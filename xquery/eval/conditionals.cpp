#include <algorithm>

#include "xquery/eval/atom_comparison.hpp"
#include "xquery/eval/lowering.hpp"

namespace pando::eval {
namespace {

using ast::Kind;

class Logical final : public BooleanOperator {
public:
  Logical(Lowering& lowering, const ast::Expr& expr)
      : BooleanOperator(expr),
        left_(lowering(expr[0])),
        right_(lowering(expr[1])),
        decisive_(expr.kind == Kind::or_) {}

  bool test(Frame& frame) const override {
    return left_->test(frame) == decisive_ ? decisive_ : right_->test(frame);
  }

private:
  OperatorPtr left_;
  OperatorPtr right_;
  /// The value of the left side that settles it.
  bool decisive_;
};

/// An operator that picks one of its operands to answer for it: `Self::choose` defines it.
template <class Self>
class Choice : public Operator {
public:
  Choice(Lowering& lowering, const ast::Expr& expr)
      : Operator(expr), operands_(lowering.all(expr.operands)) {}

  bool push(Frame& frame, ItemSink sink) const final { return chosen(frame).push(frame, sink); }
  Sequence value(Frame& frame) const final { return chosen(frame).value(frame); }
  Item first(Frame& frame) const final { return chosen(frame).first(frame); }
  Item atom(Frame& frame) const final { return chosen(frame).atom(frame); }
  bool test(Frame& frame) const final { return chosen(frame).test(frame); }
  std::size_t count(Frame& frame) const final { return chosen(frame).count(frame); }
  void emit(Frame& frame, TreeWriter& writer) const final { chosen(frame).emit(frame, writer); }

protected:
  const Operator& operand(std::size_t index) const { return *operands_[index]; }

private:
  const Operator& chosen(Frame& frame) const {
    return operand(static_cast<const Self&>(*this).choose(frame));
  }

  std::vector<OperatorPtr> operands_;
};

class If final : public Choice<If> {
public:
  using Choice::Choice;

  std::size_t choose(Frame& frame) const { return operand(0).test(frame) ? 1 : 2; }
};

class Switch final : public Choice<Switch> {
public:
  using Choice::Choice;

  std::size_t choose(Frame& frame) const {
    const Item subject = operand(0).atom(frame);
    const CompareRules rules = rules_at(expr(), frame.context);
    std::size_t next = 1;
    for (const std::size_t cases : expr().as<ast::Switch>().case_counts) {
      const std::size_t result = next + cases;
      for (; next < result; ++next) {
        const Item candidate = operand(next).atom(frame);
        if (subject && candidate ? equivalent(subject, candidate, rules) : !subject && !candidate) {
          return result;
        }
      }
      ++next;
    }
    return next;
  }
};

class Typeswitch final : public Choice<Typeswitch> {
public:
  Typeswitch(Lowering& lowering, const ast::Expr& expr)
      : Choice(lowering, expr), cases_(expr.as<ast::Typeswitch>().cases) {
    for (const ast::Typeswitch::Case& branch : cases_) {
      slots_.push_back(lowering.slot(branch.variable));
    }
  }

  std::size_t choose(Frame& frame) const {
    Sequence subject = operand(0).value(frame);
    const auto matches = [&subject](const SequenceType& type) { return type.matches(subject); };
    std::size_t index = 0;
    while (index + 1 < cases_.size() && std::ranges::none_of(cases_[index].types, matches)) {
      ++index;
    }
    if (slots_[index]) {
      frame[*slots_[index]] = std::move(subject);
    }
    return index + 1;
  }

private:
  const std::vector<ast::Typeswitch::Case>& cases_;
  std::vector<std::optional<Slot>> slots_;
};

/// The body is computed whole, so that nothing of it is seen if it fails.
class Try final : public ValueOperator {
public:
  Try(Lowering& lowering, const ast::Expr& expr)
      : ValueOperator(expr),
        body_(expr[0].facts.has(ast::Effects::updates) ? lower_all_or_nothing(lowering, expr[0])
                                                       : lowering(expr[0])),
        handlers_(lowering.all(std::span(expr.operands).subspan(1))) {
    for (const ast::Try::Catch& handler : expr.as<ast::Try>().catches) {
      slots_.push_back(lowering.slots(handler.variables));
    }
  }

  Sequence value(Frame& frame) const override {
    std::size_t handler = 0;
    try {
      return body_->value(frame);
    } catch (Error& error) {
      handler = handler_for(error);
      if (handler == slots_.size() || dynamic_cast<PrologError*>(&error) != nullptr) {
        throw;
      }
      frame.context.locate(error);
      bind(frame, slots_[handler], error);
    }
    return handlers_[handler]->value(frame);
  }

private:
  std::size_t handler_for(const Error& error) const {
    const std::vector<ast::Try::Catch>& catches = expr().as<ast::Try>().catches;
    const auto found = std::ranges::find_if(catches, [&error](const ast::Try::Catch& handler) {
      return std::ranges::any_of(handler.codes,
                                 [&](const NameTest& test) { return test.matches(error.code()); });
    });
    return static_cast<std::size_t>(found - catches.begin());
  }

  static void bind(Frame& frame, const std::vector<Slot>& slots, const Error& error) {
    const std::optional<Location>& at = error.location();
    const auto number = [](std::size_t value) {
      return Item::integer(static_cast<std::int64_t>(value));
    };
    const Sequence values[] = {Item(error.code()),
                               Item::string(error.message()),
                               error.value(),
                               at ? Item::string(at->file) : Item(),
                               at ? number(at->line) : Item(),
                               at ? number(at->column) : Item(),
                               Sequence()};
    for (std::size_t i = 0; i < slots.size(); ++i) {
      frame[slots[i]] = values[i];
    }
  }

  OperatorPtr body_;
  std::vector<OperatorPtr> handlers_;
  std::vector<std::vector<Slot>> slots_;
};

}  // namespace

OperatorPtr lower_conditional(Lowering& lowering, const ast::Expr& expr) {
  switch (expr.kind) {
    case Kind::if_: return make_operator<If>(lowering, expr);
    case Kind::switch_: return make_operator<Switch>(lowering, expr);
    case Kind::typeswitch: return make_operator<Typeswitch>(lowering, expr);
    case Kind::try_: return make_operator<Try>(lowering, expr);
    default: return make_operator<Logical>(lowering, expr);
  }
}

}  // namespace pando::eval
