#pragma once

#include "xquery/eval/operator.hpp"

namespace pando::ast {
struct Variable;
}

namespace pando::eval {

/// Code with a frame of its own: a function, a global's initializer, or the query's body. The frame
/// starts with the parameters, and then the variables that an inline function captures.
///
/// Each method takes a frame whose parameters are filled in and converted.
struct Procedure {
  Sequence value(Frame& frame) const;
  bool push(Frame& frame, ItemSink sink) const;
  void emit(Frame& frame, TreeWriter& writer) const;

  QName name;
  Signature signature;
  bool updating = false;
  /// False when the body's static type already proves the declared one.
  bool converts_result = false;
  std::size_t slot_count = 0;
  OperatorPtr body;
  const ast::Expr* source = nullptr;
  /// The variables that its frame starts with.
  std::vector<const ast::Variable*> frame;
};

}  // namespace pando::eval
