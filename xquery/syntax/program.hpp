#pragma once

#include <deque>

#include "xquery/model/error.hpp"
#include "xquery/model/projection.hpp"
#include "xquery/query_text.hpp"
#include "xquery/replicas.hpp"
#include "xquery/syntax/ast.hpp"

namespace pando::ast {

struct FunctionDeclaration {
  QName name;
  Position at;
  std::vector<Variable*> parameters;
  SequenceType result;
  ExprPtr body;
  bool is_private = false;
  bool updating = false;
  /// Of a call, with the effects of every function that it may reach.
  Facts facts;
};

struct GlobalVariable {
  QName name;
  Position at;
  std::optional<SequenceType> type;
  /// The value, or an external variable's default; may be null.
  ExprPtr value;
  bool external = false;
  bool is_private = false;
  Facts facts;
};

/// What all `declare context item` of a program say.
struct ContextItemDeclaration {
  Position at;
  std::vector<ItemType> types;
  ExprPtr value;
  bool external = true;
  /// The nameless global that normalization makes of it, and moves `value` to.
  GlobalVariable* variable = nullptr;
};

/// A main module with all that it imports. The deques keep addresses stable.
struct Program {
  /// The texts as parsed, with line ends normalized; a Position indexes these.
  std::vector<ModuleText> modules;
  std::deque<StaticContext> contexts;
  std::deque<Variable> variables;
  std::deque<GlobalVariable> globals;
  std::deque<FunctionDeclaration> functions;
  ContextItemDeclaration context_item;
  ExprPtr body;
  bool updating = false;
  /// As in its QueryText.
  bool distributed = false;
  Projection projection;
  Navigation navigation;

  Location locate(Position at) const;
};

}  // namespace pando::ast
