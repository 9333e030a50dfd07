#include <algorithm>

#include "xquery/compile/scope.hpp"
#include "xquery/eval/function_items.hpp"
#include "xquery/eval/lowering.hpp"
#include "xquery/eval/plan.hpp"

namespace pando::eval {
namespace {

using ast::Kind;

/// The arguments of a call, each converted to the type of its parameter. Plain variables come last,
/// so that they may be given away even if another argument reads them.
class Arguments {
public:
  Arguments(Lowering& lowering, const ast::Expr& call, const Signature& signature,
            const QName& name) {
    for (const bool variables : {false, true}) {
      for (std::size_t i = 0; i < signature.parameters.size(); ++i) {
        if ((call[i].kind == Kind::variable) == variables) {
          values_.emplace_back(
              i, lowering.converted(call[i], signature.parameters[i], Role::argument(name, i)));
        }
      }
    }
  }

  std::size_t size() const { return values_.size(); }
  void evaluate(Frame& caller, Frame& callee) const {
    for (const auto& [position, argument] : values_) {
      callee.slots()[position] = argument->value(caller);
    }
  }

private:
  std::vector<std::pair<std::size_t, OperatorPtr>> values_;
};

/// The focus that normalization appended to an expression's operands, if it did.
class CapturedFocus {
public:
  CapturedFocus(Lowering& lowering, const ast::Expr& expr, std::size_t first)
      : parts_(lowering.all(std::span(expr.operands).subspan(first))) {}

  Focus operator()(Frame& frame) const {
    if (parts_.empty()) {
      return {};
    }
    try {
      return {parts_[0]->first(frame), parts_[1]->first(frame).as_integer(),
              parts_[2]->first(frame).as_integer()};
    } catch (const Error& error) {
      if (!error.code().is(ns::err, "XPDY0002")) {
        throw;
      }
      return {};  // an absent focus is an error only for a function that comes to use it
    }
  }

private:
  std::vector<OperatorPtr> parts_;
};

class BuiltinCall final : public ValueOperator {
public:
  BuiltinCall(Lowering& lowering, const ast::Expr& expr)
      : ValueOperator(expr),
        overload_(*expr.as<ast::FunctionCall>().callee.builtin),
        arguments_(lowering, expr, overload_.signature, overload_.name),
        focus_(lowering, expr, arguments_.size()) {}

  Sequence value(Frame& frame) const override {
    Frame values(frame.context, arguments_.size());
    arguments_.evaluate(frame, values);
    const Focus focus = focus_(frame);
    Call call{values.slots(), frame.context, *expr().statics, &focus};
    blame(frame);
    return overload_.builtin->body(call);
  }

private:
  const BuiltinOverload& overload_;
  Arguments arguments_;
  CapturedFocus focus_;
};

const Procedure& procedure_of(Lowering& lowering, const ast::Expr& expr) {
  return *lowering.plan().functions.at(ast::declared_callee(expr));
}

/// What the calls of a declared function share.
class ProcedureCall : public ValueOperator {
public:
  ProcedureCall(Lowering& lowering, const ast::Expr& expr)
      : ValueOperator(expr),
        procedure_(procedure_of(lowering, expr)),
        arguments_(lowering, expr, procedure_.signature, procedure_.name) {}

protected:
  const Procedure& procedure_;
  Arguments arguments_;
};

class DeclaredCall final : public ProcedureCall {
public:
  using ProcedureCall::ProcedureCall;

  Sequence value(Frame& frame) const override {
    return enter(frame, [this](Frame& callee) { return procedure_.value(callee); });
  }
  bool push(Frame& frame, ItemSink sink) const override {
    return enter(frame, [&](Frame& callee) { return procedure_.push(callee, sink); });
  }
  void emit(Frame& frame, TreeWriter& writer) const override {
    enter(frame, [&](Frame& callee) { procedure_.emit(callee, writer); });
  }

private:
  template <class Run>
  std::invoke_result_t<Run, Frame&> enter(Frame& caller, Run run) const {
    Frame callee(caller.context, procedure_.slot_count);
    arguments_.evaluate(caller, callee);
    blame(caller);
    return run(callee);
  }
};

/// Gives nothing itself, and leaves the call to the procedure that is ending.
class DeclaredTailCall final : public ProcedureCall {
public:
  using ProcedureCall::ProcedureCall;

  Sequence value(Frame& frame) const override {
    Frame values(frame.context, arguments_.size());
    arguments_.evaluate(frame, values);
    TailCall& call = frame.context.tail_call;
    call.slots.resize(arguments_.size());
    std::ranges::move(values.slots(), call.slots.begin());
    call.procedure = &procedure_;
    frame.clear();
    return {};
  }
};

class DynamicCall final : public ValueOperator {
public:
  DynamicCall(Lowering& lowering, const ast::Expr& expr)
      : ValueOperator(expr), function_(lowering(expr[0])), is_tail_(lowering.is_tail_call(expr)) {
    for (const ast::ExprPtr& argument : std::span(expr.operands).subspan(1)) {
      const bool placeholder = argument->kind == Kind::placeholder;
      arguments_.push_back(placeholder ? nullptr : lowering(*argument));
      is_partial_ = is_partial_ || placeholder;
    }
  }

  Sequence value(Frame& frame) const override {
    const Sequence callee = function_->value(frame);
    const Function& function = callable(frame, callee);
    if (is_partial_) {
      return apply_partially(frame, callee.front());
    }
    Frame values(frame.context, arguments_.size());
    for (std::size_t i = 0; i < arguments_.size(); ++i) {
      values.slots()[i] = arguments_[i]->value(frame);
    }
    blame(frame);
    const auto* closure = is_tail_ ? dynamic_cast<const Closure*>(&function) : nullptr;
    if (closure != nullptr && closure->call_later(frame.context, values.slots())) {
      frame.clear();
      return {};
    }
    return function.call(frame.context, values.slots());
  }

private:
  const Function& callable(Frame& frame, const Sequence& callee) const {
    blame(frame);
    if (callee.size() != 1 || !is_function(callee.front().type())) {
      raise("XPTY0004", "only a function can be called, not {}", describe(callee));
    }
    const auto& function = callee.front().as<Function>();
    if (function.arity() != arguments_.size()) {
      raise("XPTY0004", "{} is called with {} arguments", describe(callee), arguments_.size());
    }
    if (!is_partial_ && function.updating() != expr().as<ast::DynamicCall>().updating) {
      raise(function.updating() ? "XUDY0038" : "XUDY0037",
            "an updating function, and no other, is called with 'invoke updating'");
    }
    return function;
  }

  Item apply_partially(Frame& frame, const Item& function) const {
    std::vector<std::optional<Sequence>> values;
    for (const OperatorPtr& argument : arguments_) {
      values.push_back(argument ? std::optional(argument->value(frame)) : std::nullopt);
    }
    blame(frame);
    return partially_applied(function, std::move(values));
  }

  OperatorPtr function_;
  /// Null for a placeholder.
  std::vector<OperatorPtr> arguments_;
  bool is_tail_;
  bool is_partial_ = false;
};

class FunctionReference final : public ItemOperator {
public:
  FunctionReference(Lowering& lowering, const ast::Expr& expr)
      : ItemOperator(expr),
        reference_(expr.as<ast::FunctionReference>()),
        procedure_(reference_.callee.declared ? &procedure_of(lowering, expr) : nullptr),
        focus_(lowering, expr, 0) {}

  Item first(Frame& frame) const override {
    const ast::Callee& callee = reference_.callee;
    if (procedure_ != nullptr) {
      return function_item(make_ref<Closure>(frame.context.run(), *procedure_));
    }
    return callee.builtin != nullptr
               ? builtin_function(*callee.builtin, *expr().statics, focus_(frame))
               : constructor_function(reference_.name, *callee.constructor, *expr().statics);
  }

private:
  const ast::FunctionReference& reference_;
  const Procedure* procedure_;
  CapturedFocus focus_;
};

class InlineFunction final : public ItemOperator {
public:
  InlineFunction(Lowering& lowering, const ast::Expr& expr)
      : ItemOperator(expr), procedure_(lowering.plan().procedures.emplace_back()) {
    const auto& function = expr.as<ast::InlineFunction>();
    const std::vector<const ast::Variable*> captured = ast::free_variables(expr);
    captured_ = lowering.slots(captured);

    std::vector<const ast::Variable*> frame(function.parameters.begin(), function.parameters.end());
    frame.insert(frame.end(), captured.begin(), captured.end());
    procedure_.updating = function.updating;
    declare(procedure_, function.parameters, function.result);
    Lowering::lower_into(procedure_, lowering.plan(), expr[0], frame);
  }

  Item first(Frame& frame) const override {
    std::vector<Sequence> values;
    values.reserve(captured_.size());
    for (const Slot slot : captured_) {
      values.push_back(frame[slot]);
    }
    return function_item(make_ref<Closure>(frame.context.run(), procedure_, std::move(values)));
  }

private:
  Procedure& procedure_;
  std::vector<Slot> captured_;
};

}  // namespace

OperatorPtr lower_call(Lowering& lowering, const ast::Expr& expr) {
  switch (expr.kind) {
    case Kind::function_reference: return make_operator<FunctionReference>(lowering, expr);
    case Kind::inline_function: return make_operator<InlineFunction>(lowering, expr);
    case Kind::dynamic_call: return make_operator<DynamicCall>(lowering, expr);
    default: break;
  }
  if (ast::declared_callee(expr) != nullptr) {
    return lowering.is_tail_call(expr) ? make_operator<DeclaredTailCall>(lowering, expr)
                                       : make_operator<DeclaredCall>(lowering, expr);
  }
  OperatorPtr intrinsic = lower_intrinsic(lowering, expr);
  return intrinsic ? std::move(intrinsic) : make_operator<BuiltinCall>(lowering, expr);
}

}  // namespace pando::eval
