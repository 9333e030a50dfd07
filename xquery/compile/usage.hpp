#pragma once

#include <unordered_map>

#include "xquery/syntax/ast.hpp"

namespace pando::ast {

/// What the rest of a query can see of the nodes in a value.
enum class Usage : std::uint8_t {
  /// Anything: identity, order, ancestors.
  identity,
  /// Their content, as when they are copied into a constructor or serialized.
  content,
  /// Only their typed values.
  atoms,
};

/// How operand `index` is used, given how the expression's own result is.
Usage usage_of_operand(const Expr& expr, std::size_t index, Usage result);

/// The same, but it follows a value through the variable that it is bound to.
class Usages {
public:
  Usages(const Expr& body, Usage usage) { visit(body, usage); }

  Usage of_operand(const Expr& expr, std::size_t index, Usage result) const;

private:
  void visit(const Expr& expr, Usage usage);
  Usage of(const Variable& variable) const;

  std::unordered_map<const Variable*, Usage> variables_;
};

/// Whether the result of operand `index` is, as it stands, the result of the expression or a part.
bool passes_through(const Expr& expr, std::size_t index);

}  // namespace pando::ast
