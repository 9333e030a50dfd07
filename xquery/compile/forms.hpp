#pragma once

#include "xquery/source.hpp"
#include "xquery/syntax/program.hpp"

/// The expressions that only normalization and rewrites make, and the means to make any.
///
/// Kind::document_order (input) sorts nodes and drops duplicates.
/// Kind::invariant (input) is computed again only when one of its variables has changed.
namespace pando::ast {

/// `input[key OP probe]`, where only `key` uses the focus: input, key, probe. While the input stays
/// the same, it is answered from an index on the keys.
struct Join : Focused {
  using Focused::Focused;
  Comparator comparator{};
  bool general = false;
};

/// The function conversion rules, applied to an argument or the result of a function that has been
/// inlined; or the check of a variable's declared type: input.
struct Conversion : TypeTest {
  using TypeTest::TypeTest;
  const QName* function = nullptr;
  /// Nothing for the result.
  std::optional<std::size_t> argument;
  const QName* variable = nullptr;
};

/// Of nodes in document order, each that is the n-th of those with its parent: input.
struct NthChild : Expr {
  using Expr::Expr;
  std::int64_t position = 0;
};

/// A path of downward steps from one node, which its document's indexes may answer: path, origin,
/// [probe]. The origin is that of the path, again.
///
/// With a probe, it stands under a filter `[key = probe]`, and may leave out the nodes that fail
/// it.
struct Indexed : Expr {
  using Expr::Expr;
  struct Move {
    Axis axis{};
    NodeTest test;
  };
  std::vector<Move> steps;
  /// The child and attribute steps from a node of the path to its key.
  std::vector<Move> key;
  /// False if a filter sees its nodes first, and reads no text of elements.
  bool text_is_read = true;
};

/// `collection(uri) ! body`: [uri], body. The body reads nothing but its one document, so it may
/// run on another thread or peer.
struct Stage : Expr {
  using Expr::Expr;
  Variable* document = nullptr;
  StageId id{};
  /// The result is only copied or serialized, so a copy of each node serves as well as the node.
  bool by_value = false;
  /// Nothing else reads the documents or keeps their nodes, so each may be closed once it is done.
  bool transient = false;

  const Expr& body() const { return *operands.back(); }
};

/// A new expression at the place of `near`.
template <class T = Expr, class... Operands>
std::unique_ptr<T> make(Kind kind, const Expr& near, Operands... operands) {
  auto expr = std::make_unique<T>(kind, near.at, near.statics);
  (expr->operands.push_back(std::move(operands)), ...);
  return expr;
}

ExprPtr make_literal(Item value, const Expr& near);
ExprPtr make_reference(Variable& variable, const Expr& near);
ExprPtr make_reference(GlobalVariable& global, const Expr& near);
/// A call of a one-argument function in the `fn` namespace.
ExprPtr make_call(std::string_view local, ExprPtr argument);
/// A `let` clause. The variable takes the value's facts.
ExprPtr make_let(Variable& variable, ExprPtr value);
/// A nameless variable.
Variable& make_variable(Program& program, const Expr& near);

/// Replaces an expression by one of its own parts.
inline void hoist(ExprPtr& expr, ExprPtr& part) {
  expr = ExprPtr(std::move(part));
}

/// The local name of the `fn` function that this calls; empty for any other expression.
std::string_view called_builtin(const Expr& expr);
/// The variable, if this is a reference to one.
Variable* referenced_variable(const Expr& expr);
/// Whether this is the step that `//` stands for.
bool is_double_slash(const Expr& expr);

/// Visits the body of each global, of each function, and of the query.
void for_each_body(Program& program, Callback<void(ExprPtr&)> visit);

}  // namespace pando::ast
