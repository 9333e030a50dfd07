#include "xquery/eval/clause.hpp"

namespace pando::eval {
namespace {

/// The start or the end of a window: its variables and its condition.
class Boundary {
public:
  Boundary(Lowering& lowering, const ast::WindowClause::Boundary& variables,
           const ast::Expr& condition)
      : item_(lowering.slot(variables.item)),
        position_(lowering.slot(variables.position)),
        previous_(lowering.slot(variables.previous)),
        next_(lowering.slot(variables.next)),
        condition_(lowering(condition)) {}

  /// Binds the variables for the item at an index, and tests the condition there.
  bool holds_at(Frame& frame, const Sequence& items, std::size_t index) const {
    const auto bind = [&frame](std::optional<Slot> slot, Sequence value) {
      if (slot) {
        frame[*slot] = std::move(value);
      }
    };
    frame.context.poll();
    bind(item_, items[index]);
    bind(position_, Item::integer(static_cast<std::int64_t>(index + 1)));
    bind(previous_, index == 0 ? Sequence() : items[index - 1]);
    bind(next_, items.slice(index + 1, 1));
    return condition_->test(frame);
  }

  /// The first index from `from` on at which the condition holds, or the size.
  std::size_t find(Frame& frame, const Sequence& items, std::size_t from) const {
    while (from < items.size() && !holds_at(frame, items, from)) {
      ++from;
    }
    return from;
  }

private:
  std::optional<Slot> item_, position_, previous_, next_;
  OperatorPtr condition_;
};

/// Tumbling and sliding windows (XQuery 3.12.4). Each is a slice of the input, not a copy.
class Window final : public Clause {
public:
  explicit Window(Site& site)
      : Clause(site),
        clause_(site.clause().as<ast::WindowClause>()),
        input_(site.lowering(clause_[0])),
        variable_(site.lowering, *clause_.variable),
        start_(site.lowering, clause_.start, clause_[1]) {
    if (clause_.operands.size() > 2) {
      end_.emplace(site.lowering, clause_.end, clause_[2]);
    }
  }

  bool push(Frame& frame, TupleSink sink) const override {
    return for_each_input(frame, [&] { return push_windows(frame, input_->value(frame), sink); });
  }

private:
  bool push_windows(Frame& frame, const Sequence& items, TupleSink sink) const {
    for (std::size_t first = start_.find(frame, items, 0); first < items.size();) {
      std::size_t after = 0;
      if (end_) {
        after = end_->find(frame, items, first) + 1;
      } else {
        after = start_.find(frame, items, first + 1);
        start_.holds_at(frame, items, first);  // the search has moved the start variables on
      }
      if (after <= items.size() || !clause_.only_end) {
        frame[variable_.slot()] = items.slice(first, after - first);
        variable_.check(frame, clause_);
        if (!sink()) {
          return false;
        }
      }
      first = start_.find(frame, items, clause_.sliding ? first + 1 : after);
    }
    return true;
  }

  const ast::WindowClause& clause_;
  OperatorPtr input_;
  Binding variable_;
  Boundary start_;
  std::optional<Boundary> end_;
};

}  // namespace

ClausePtr lower_window(Clause::Site& site) {
  return std::make_unique<Window>(site);
}

}  // namespace pando::eval
