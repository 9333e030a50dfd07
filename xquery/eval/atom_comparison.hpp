#pragma once

#include "xquery/eval/operator.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/compare.hpp"

namespace pando::eval {

inline CompareRules rules_at(const ast::Expr& expr, const Context& context) {
  return {expr.statics->default_collation.get(), context.timezone()};
}

/// Compares two atoms as one place in a query does, with the common pairs of types inline.
class AtomComparison {
public:
  AtomComparison(const ast::Expr& expr, Comparator comparator, bool general)
      : expr_(expr),
        comparator_(comparator),
        general_(general),
        by_codepoint_(!expr.statics->default_collation) {}

  Comparator comparator() const { return comparator_; }
  bool general() const { return general_; }

  bool operator()(Context& context, const Item& left, const Item& right) const {
    if (left.is_small_integer() && right.is_small_integer()) {
      return holds(comparator_, left.as_integer(), right.as_integer());
    }
    return compare_others(context, left, right);
  }

private:
  bool compare_others(Context& context, const Item& left, const Item& right) const {
    if (by_codepoint_ && is_plain_text(left.type()) && is_plain_text(right.type())) {
      return holds(comparator_, left.as_text(), right.as_text());
    }
    if (left.type() == Type::double_ && right.type() == Type::double_) {
      return holds(comparator_, left.as_double(), right.as_double());
    }
    context.blame(expr_);
    if (general_ && left.type() == Type::untyped_atomic && is_numeric(right.type())) {
      return holds(comparator_, text_to_double(left.as_text()), to_double(right));
    }
    const CompareRules rules = rules_at(expr_, context);
    return general_ ? compare_general(comparator_, left, right, rules, *expr_.statics)
                    : compare_values(comparator_, left, right, rules);
  }

  static bool is_plain_text(Type type) {
    return type == Type::untyped_atomic || type == Type::string;
  }

  const ast::Expr& expr_;
  Comparator comparator_;
  bool general_;
  bool by_codepoint_;
};

}  // namespace pando::eval
