#pragma once

#include "xquery/eval/procedure.hpp"
#include "xquery/functions/library.hpp"

/// The kinds of function item that a query can make.
namespace pando::eval {

/// A declared or inline function, with the values of the variables that it captured.
class Closure final : public Function {
public:
  Closure(Run& run, const Procedure& procedure, std::vector<Sequence> captured = {})
      : run_(run), procedure_(procedure), captured_(std::move(captured)) {}

  QName name() const override { return procedure_.name; }
  const Signature& signature() const override { return procedure_.signature; }
  bool updating() const override { return procedure_.updating; }
  Sequence call(Context& context, std::span<Sequence> arguments) const override;

  /// Leaves the call for the running procedure to make once its frame is gone. Returns false if it
  /// must be made the usual way.
  bool call_later(Context& context, std::span<Sequence> arguments) const;

  const Run& run() const { return run_; }
  const Procedure& procedure() const { return procedure_; }
  std::span<const Sequence> captured() const { return captured_; }

private:
  void fill(std::span<Sequence> slots, std::span<Sequence> arguments) const;

  Run& run_;
  const Procedure& procedure_;
  std::vector<Sequence> captured_;
};

inline Item function_item(Ref<const Function> function) {
  return Item::object(Type::function, std::move(function));
}

/// A built-in function, with the contexts of the place that named it.
Item builtin_function(const BuiltinOverload& overload, const StaticContext& statics, Focus focus);
/// A constructor function such as `xs:date#1`.
Item constructor_function(QName name, Type type, const StaticContext& statics);
/// `f(a, ?)`: an argument that is nothing is a placeholder.
Item partially_applied(const Item& function, std::vector<std::optional<Sequence>> arguments);
/// Function coercion (XQuery 3.1.5.3).
Item coerce(Item function, const std::shared_ptr<const Signature>& signature);
/// The function that has this name in a running query, or "no item".
Item lookup_function(Context& context, const QName& name, std::size_t arity,
                     const StaticContext& statics, const Focus& focus);

/// Null unless it is a closure of this very run.
const Closure* closure_in(const Context& context, const Item& function);

}  // namespace pando::eval
