#pragma once

#include <cassert>
#include <memory>
#include <optional>
#include <vector>

#include "xquery/model/operators.hpp"
#include "xquery/model/sequence_type.hpp"
#include "xquery/model/static_context.hpp"
#include "xquery/syntax/facts.hpp"

namespace pando {
struct BuiltinOverload;
}

/// The tree of a query. The parser makes it with namespaces resolved, static analysis binds its
/// variables and functions, and rewrites change it in place.
///
/// Every subexpression is in `operands`, so a pass that does not care what an expression is can
/// still walk it. A variable is in scope for the operands after the one that gives its value.
namespace pando::ast {

struct FunctionDeclaration;
struct GlobalVariable;

/// A byte of a module's text. Module 0 is the main module.
struct Position {
  std::uint32_t module = 0;
  std::uint32_t offset = 0;
};

/// One binding of a local variable. The Program owns it; its address is its identity.
struct Variable {
  QName name;
  Position at;
  /// As declared.
  std::optional<SequenceType> type;
  Facts facts;
};

/// The variables that stand for `.`, `position()` and `last()` where an expression sets the focus.
/// Normalization fills them in, the last two only if they are used.
struct FocusVariables {
  Variable* item = nullptr;
  Variable* position = nullptr;
  Variable* size = nullptr;
};

/// After each kind: its struct, if it has one, and its operands.
enum class Kind : std::uint8_t {
  literal,       // Literal
  sequence,      // item...
  variable,      // VariableReference
  global,        // GlobalReference
  context_item,  // (normalization makes it a variable, unless there is no focus)
  range,         // from, to

  or_,                 // left, right
  and_,                // left, right
  value_comparison,    // Comparison: left, right
  general_comparison,  // Comparison: left, right
  node_comparison,     // Comparison (equal for `is`, less for `<<`, greater for `>>`): left, right
  arithmetic,          // Arithmetic: left, right
  negate,              // operand
  unary_plus,          // operand
  concatenate,         // part... (`||`)
  string_constructor,  // part..., each atomized and joined with spaces, as in an attribute

  root,        // `/` at the start of a path; normalization adds the context item as an operand
  step,        // Step: predicate...; normalization makes it Step: input, with filters around
  path,        // Focused: left, right (`//` is two paths around a descendant-or-self step)
  simple_map,  // Focused: left, right
  filter,      // Focused: input, predicate
  union_,      // left, right
  intersect,   // left, right
  except,      // left, right

  if_,         // condition, then, else
  switch_,     // Switch: operand, then for each clause its case operands and result, then default
  typeswitch,  // Typeswitch: operand, one result a case
  try_,        // Try: body, one result a catch
  some,        // for clause..., condition
  every,       // for clause..., condition
  flwor,       // clause..., result

  for_clause,       // ForClause: input
  let_clause,       // LetClause: value
  window_clause,    // WindowClause: input, start condition, [end condition]
  where_clause,     // condition
  group_by_clause,  // GroupByClause: one variable reference a key, then one a regrouped variable
  order_by_clause,  // OrderByClause: one key a spec
  count_clause,     // CountClause

  instance_of,  // TypeTest: operand
  treat,        // TypeTest: operand
  cast,         // TypeTest: operand (constructor functions too)
  castable,     // TypeTest: operand

  call,                // FunctionCall: argument...
  function_reference,  // FunctionReference (`name#arity`)
  inline_function,     // InlineFunction: body
  dynamic_call,        // DynamicCall: function, argument...
  placeholder,         // `?` as an argument, only of a dynamic_call

  map,           // key, value, key, value...
  square_array,  // member...
  curly_array,   // content
  lookup,        // input, [key]: no key for `?*`; the unary form has a context_item as input

  document,                // content
  element,                 // Constructor: [name], content...
  attribute,               // Constructor: [name], part...
  text,                    // content
  comment,                 // content
  processing_instruction,  // Constructor: [name], content
  namespace_,              // Constructor: [prefix], URI

  insert,         // Insert: source, target
  delete_,        // target
  replace_node,   // target, replacement
  replace_value,  // target, value
  rename,         // target, name
  transform,      // Transform: one source a copy, modify, result

  // Made by normalization and rewrites; compile/forms.hpp describes them.
  document_order,
  nth_child,
  convert,
  indexed,
  invariant,
  join,
  stage,
  speculation,
  pairing,
  viewed,
};

constexpr bool is_constructor(Kind kind) {
  return kind >= Kind::document && kind <= Kind::namespace_;
}
/// Whether it asks for a change of one node, as a transform does not.
constexpr bool is_update(Kind kind) {
  return kind >= Kind::insert && kind <= Kind::rename;
}

struct Expr;
using ExprPtr = std::unique_ptr<Expr>;

struct Expr {
  Expr(Kind of_kind, Position position, const StaticContext* context)
      : kind(of_kind), at(position), statics(context) {}
  Expr(const Expr&) = delete;
  Expr& operator=(const Expr&) = delete;
  virtual ~Expr() = default;

  template <class T>
  T& as() {
    assert(dynamic_cast<T*>(this));
    return static_cast<T&>(*this);
  }
  template <class T>
  const T& as() const {
    return const_cast<Expr&>(*this).as<T>();
  }
  Expr& operator[](std::size_t index) const { return *operands[index]; }

  Kind kind;
  Position at;
  /// Owned by the Program.
  const StaticContext* statics;
  std::vector<ExprPtr> operands;
  Facts facts;
};

struct Literal : Expr {
  using Expr::Expr;
  Item value;
};

/// The parser gives every `$name` this form; analysis binds it, or makes it a GlobalReference.
struct VariableReference : Expr {
  using Expr::Expr;
  QName name;
  Variable* variable = nullptr;
};

struct GlobalReference : Expr {
  using Expr::Expr;
  GlobalVariable* global = nullptr;
};

struct Comparison : Expr {
  using Expr::Expr;
  Comparator comparator{};
};

struct Arithmetic : Expr {
  using Expr::Expr;
  ArithmeticOperator op{};
};

enum class Axis : std::uint8_t {
  child,
  descendant,
  descendant_or_self,
  attribute,
  self,
  following_sibling,
  following,
  // The reverse axes.
  parent,
  ancestor,
  ancestor_or_self,
  preceding_sibling,
  preceding,
};
inline constexpr std::string_view axis_names[] = {
    "child",    "descendant",        "descendant-or-self", "attribute",
    "self",     "following-sibling", "following",          "parent",
    "ancestor", "ancestor-or-self",  "preceding-sibling",  "preceding"};

struct Step : Expr {
  using Expr::Expr;
  Axis axis{};
  /// A name test has the principal kind of its axis.
  NodeTest test;
  /// Whether a reverse axis gives its nodes nearest first, as its predicates count them.
  bool in_axis_order = false;
  /// Whether the input is the left side of a path, not the context item: the error codes differ.
  bool after_slash = false;
};

/// An expression that evaluates its second operand for each item of the first.
struct Focused : Expr {
  using Expr::Expr;
  FocusVariables focus;
};

struct Switch : Expr {
  using Expr::Expr;
  /// How many case operands each clause has.
  std::vector<std::size_t> case_counts;
};

struct Typeswitch : Expr {
  using Expr::Expr;
  struct Case {
    std::vector<SequenceType> types;  // none for the default, which is last
    Variable* variable = nullptr;
  };
  std::vector<Case> cases;
};

struct Try : Expr {
  using Expr::Expr;
  struct Catch {
    std::vector<NameTest> codes;
    /// $err:code, description, value, module, line-number, column-number and additional.
    std::vector<Variable*> variables;
  };
  std::vector<Catch> catches;
};

struct ForClause : Expr {
  using Expr::Expr;
  Variable* variable = nullptr;
  Variable* position = nullptr;
  bool allowing_empty = false;
};

struct LetClause : Expr {
  using Expr::Expr;
  Variable* variable = nullptr;
};

struct WindowClause : Expr {
  using Expr::Expr;
  struct Boundary {
    Variable* item = nullptr;
    Variable* position = nullptr;
    Variable* previous = nullptr;
    Variable* next = nullptr;
  };
  Variable* variable = nullptr;
  Boundary start, end;
  bool sliding = false;
  bool only_end = false;
};

/// `group by $k := E` is parsed as `let $k := E group by $k`. Every variable of the tuple is bound
/// anew: `results[i]` takes the key, or the concatenated values, of operand i. The parser gives the
/// keys; analysis adds the other operands and all results.
struct GroupByClause : Expr {
  using Expr::Expr;
  struct Key {
    std::shared_ptr<const Collation> collation;
    /// As declared; it applies to the atomized key.
    std::optional<SequenceType> type;
  };
  std::vector<Key> keys;
  std::vector<Variable*> results;
};

struct OrderByClause : Expr {
  using Expr::Expr;
  /// With the prolog's defaults applied.
  struct Spec {
    bool descending = false;
    bool empty_greatest = false;
    std::shared_ptr<const Collation> collation;
  };
  std::vector<Spec> specs;
};

struct CountClause : Expr {
  using Expr::Expr;
  Variable* variable = nullptr;
};

/// For a cast, the type is an atomic, union or list type that occurs once or optionally.
struct TypeTest : Expr {
  using Expr::Expr;
  SequenceType type;
};

/// What analysis finds a function's name to mean: one of the three.
struct Callee {
  const BuiltinOverload* builtin = nullptr;
  FunctionDeclaration* declared = nullptr;
  std::optional<Type> constructor;  // only in a FunctionReference: a call becomes a cast
};

/// `a => f(b)` is parsed as `f(a, b)`, and `f(a, ?)` as `f#2(a, ?)`.
struct FunctionCall : Expr {
  using Expr::Expr;
  QName name;
  Callee callee;
};

struct FunctionReference : Expr {
  using Expr::Expr;
  QName name;
  std::size_t arity = 0;
  Callee callee;
};

struct InlineFunction : Expr {
  using Expr::Expr;
  std::vector<Variable*> parameters;
  SequenceType result;
  bool updating = false;
};

struct DynamicCall : Expr {
  using Expr::Expr;
  /// `invoke updating`.
  bool updating = false;
};

/// A constructor with a name. If `computed_name`, its first operand gives the name.
///
/// A direct element's operands are its attribute constructors, then one for each enclosed
/// expression, nested constructor and run of characters (a text constructor around a literal).
/// Boundary whitespace is already stripped.
struct Constructor : Expr {
  using Expr::Expr;
  QName name;
  bool computed_name = false;
  /// Written as XML directly inside a direct element, and so not copied into it.
  bool direct = false;
  /// For an element: the xmlns attributes on it and on the direct elements that enclose it in the
  /// query, with hidden ones left out (XQuery 3.9.4).
  std::vector<NamespaceBinding> namespaces;
};

struct Insert : Expr {
  using Expr::Expr;
  enum class Where : std::uint8_t { into, first, last, before, after };
  Where where{};
};

struct Transform : Expr {
  using Expr::Expr;
  std::vector<Variable*> copies;
};

}  // namespace pando::ast
