#pragma once

#include <unordered_map>

#include "xquery/compile/forms.hpp"

namespace pando::ast {

/// Copies expressions. Each variable that a copy binds is a new one.
class Cloner {
public:
  explicit Cloner(Program& program) : program_(program) {}

  /// Whether it is made of the everyday kinds of expression, and has at most this many parts.
  static bool takes(const Expr& expr, std::size_t most_parts);
  /// The same, but it may also sort, group and count tuples, and hold joins and stages.
  static bool takes_planned(const Expr& expr, std::size_t most_parts);

  ExprPtr operator()(const Expr& expr);
  /// A new variable, which stands for the original in all later copies. Null for null.
  Variable* rename(const Variable* original);

private:
  ExprPtr without_operands(const Expr& expr);

  Program& program_;
  std::unordered_map<const Variable*, Variable*> renamed_;
};

}  // namespace pando::ast
