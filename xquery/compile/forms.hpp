#pragma once

#include <span>

#include "xquery/compile/pattern_plan.hpp"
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
  /// The key is the item itself, and all that is asked is whether any matches.
  bool tests_only = false;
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
  /// What the filters above it require below each of its nodes. It may leave out those that lack
  /// it.
  TreePattern twig;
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
  /// The query reads no other data, and runs this only once.
  bool alone = false;
  /// The body is a count or a sum, of which the query wants only the total.
  bool summed = false;
  /// What a document must match to add to the result.
  PatternPlan sieve;
  /// For the input of a join: the same for the result of one probe.
  PatternPlan keyed;

  const Expr& body() const { return *operands.back(); }
};

/// A plan that computes some values ahead of their use, where their documents lie: attempt, result,
/// fallback. If the attempt raises an error, the query as it was written might not have, so the
/// fallback runs in place of the result.
struct Speculation : Expr {
  using Expr::Expr;
  /// The value of the attempt.
  Variable* rows = nullptr;
};

/// An equality join of two stages that give rows: left, right, and each again with only the rows
/// that have one of `keys`. A row is an array whose first member is its keys. For each left row it
/// gives an array of that row and of the right rows that match it.
struct Pairing : Expr {
  /// A side with more rows is not small.
  static constexpr std::size_t most_broadcast = PatternPlan::most_values;

  using Expr::Expr;
  Variable* keys = nullptr;
  /// Whether a left row without a match is kept.
  bool outer = false;
};

/// An item for each tuple of a ViewSite: its one member, an array of several, or else `true()`.
struct Viewed : Expr {
  struct Member {
    std::uint32_t column = 0;
    Aspect aspect{};
  };

  using Expr::Expr;
  std::uint32_t site = 0;
  std::vector<Member> members;
  /// Of one item.
  Facts item;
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
/// A call of a function in the `fn` namespace, with one to three arguments.
ExprPtr make_call(std::string_view local, ExprPtr argument, ExprPtr second = {},
                  ExprPtr third = {});
/// A `let` clause. The variable takes the value's facts.
ExprPtr make_let(Variable& variable, ExprPtr value);
ExprPtr make_for(Variable& variable, ExprPtr input);
/// `$row?number`.
ExprPtr make_member(Variable& row, std::size_t number, const Expr& near);
/// `value = set`, as `exists(set[. = value])` with a join.
ExprPtr make_semi_join(Program& program, ExprPtr set, ExprPtr value, const Expr& near);
/// A nameless variable.
Variable& make_variable(Program& program, const Expr& near);

/// Replaces an expression by one of its own parts.
inline void hoist(ExprPtr& expr, ExprPtr& part) {
  expr = ExprPtr(std::move(part));
}

/// The built-in function that this calls or names, if any.
const BuiltinOverload* builtin_of(const Expr& expr);
/// Its local name, if it is in this namespace; else empty.
std::string_view function_in(std::string_view uri, const Expr& expr);

/// The local name of the `fn` function that this calls; empty for any other expression.
std::string_view called_builtin(const Expr& expr);
/// Whether it calls this function of Pando's own.
bool calls_own(const Expr& expr, std::string_view local);
bool is_among(std::string_view name, std::initializer_list<std::string_view> names);
/// The variable, if this is a reference to one.
Variable* referenced_variable(const Expr& expr);
/// The value of a literal that could count items: a small integer above 0.
std::optional<std::int64_t> small_count(const Expr& expr);
/// All of a FLWOR expression but its result.
template <class Flwor>
auto clauses_of(Flwor& flwor) {
  return std::span(flwor.operands).first(flwor.operands.size() - 1);
}

/// Whether this is a `for` clause that binds each item and no more: no position, and no type.
bool is_plain_for(const Expr& clause);
/// Whether this is the step that `//` stands for.
bool is_double_slash(const Expr& expr);

/// Visits the body of each global, of each function, and of the query.
void for_each_body(Program& program, Callback<void(ExprPtr&)> visit);

}  // namespace pando::ast
