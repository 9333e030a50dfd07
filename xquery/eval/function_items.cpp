#include "xquery/eval/function_items.hpp"

#include <algorithm>

#include "xquery/eval/conversion.hpp"
#include "xquery/eval/plan.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/limits.hpp"

namespace pando::eval {
namespace {

void convert_arguments(std::span<Sequence> arguments, const Signature& signature,
                       const QName& name) {
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (!plainly_matches(arguments[i], signature.parameters[i])) {
      convert_in_full(arguments[i], signature.parameters[i], Role::argument(name, i));
    }
  }
}

class BuiltinFunction final : public Function {
public:
  BuiltinFunction(const BuiltinOverload& overload, const StaticContext& statics, Focus focus)
      : overload_(overload), statics_(statics), focus_(std::move(focus)) {}

  QName name() const override { return overload_.name; }
  const Signature& signature() const override { return overload_.signature; }
  bool updating() const override { return overload_.builtin->uses == Uses::updates; }

  Sequence call(Context& context, std::span<Sequence> arguments) const override {
    check_stack();
    if (overload_.implicit == BuiltinOverload::Implicit::none) {
      return call_overload(overload_, context, arguments);
    }
    if (!focus_.item) {
      raise("XPDY0002", "{}() needs a context item, and there was none where it was named",
            overload_.name.display());
    }
    Frame all(context, arguments.size() + 1);
    std::ranges::move(arguments, all.slots().begin());
    const bool as_string = overload_.implicit == BuiltinOverload::Implicit::context_string;
    all.slots().back() = as_string ? string_value(focus_.item) : focus_.item;
    return call_overload(*find_builtin(overload_.name, all.slots().size()), context, all.slots());
  }

private:
  Sequence call_overload(const BuiltinOverload& overload, Context& context,
                         std::span<Sequence> arguments) const {
    convert_arguments(arguments, overload.signature, overload.name);
    Call call{arguments, context, statics_, &focus_};
    return overload.builtin->body(call);
  }

  const BuiltinOverload& overload_;
  const StaticContext& statics_;
  Focus focus_;
};

class ConstructorFunction final : public Function {
public:
  ConstructorFunction(QName name, Type type, const StaticContext& statics)
      : name_(std::move(name)),
        type_(type),
        statics_(statics),
        signature_{{SequenceType::of(Type::any_atomic, Occurrence::optional)}, result_of(type)} {}

  QName name() const override { return name_; }
  const Signature& signature() const override { return signature_; }

  Sequence call(Context& /*context*/, std::span<Sequence> arguments) const override {
    convert_arguments(arguments, signature_, name_);
    const Item& value = arguments[0].front();
    if (!value) {
      return {};
    }
    return is_atomic(type_) ? cast(value, type_, &statics_) : cast_to_list(value, type_);
  }

private:
  static SequenceType result_of(Type type) {
    switch (type) {
      case Type::nmtokens: return SequenceType::of(Type::nmtoken, Occurrence::any);
      case Type::idrefs: return SequenceType::of(Type::idref, Occurrence::any);
      case Type::entities: return SequenceType::of(Type::entity, Occurrence::any);
      default: return SequenceType::of(type, Occurrence::optional);
    }
  }

  QName name_;
  Type type_;
  const StaticContext& statics_;
  Signature signature_;
};

class PartialApplication final : public Function {
public:
  PartialApplication(Item function, std::vector<std::optional<Sequence>> arguments)
      : function_(std::move(function)), arguments_(std::move(arguments)) {
    const Signature& whole = target().signature();
    const QName name = target().name();
    signature_.result = whole.result;
    for (std::size_t i = 0; i < arguments_.size(); ++i) {
      if (arguments_[i]) {
        convert(*arguments_[i], whole.parameters[i], Role::argument(name, i));
      } else {
        signature_.parameters.push_back(whole.parameters[i]);
      }
    }
  }

  const Signature& signature() const override { return signature_; }
  bool updating() const override { return target().updating(); }

  Sequence call(Context& context, std::span<Sequence> arguments) const override {
    check_stack();
    Frame all(context, arguments_.size());
    Sequence* given = arguments.data();
    for (std::size_t i = 0; i < arguments_.size(); ++i) {
      all.slots()[i] = arguments_[i] ? Sequence(*arguments_[i]) : std::move(*given++);
    }
    return target().call(context, all.slots());
  }

private:
  const Function& target() const { return function_.as<Function>(); }

  Item function_;
  std::vector<std::optional<Sequence>> arguments_;
  Signature signature_;
};

class CoercedFunction final : public Function {
public:
  CoercedFunction(Item function, std::shared_ptr<const Signature> signature)
      : function_(std::move(function)),
        name_(function_.as<Function>().name()),
        updating_(function_.as<Function>().updating()),
        signature_(std::move(signature)) {}

  QName name() const override { return name_; }
  const Signature& signature() const override { return *signature_; }
  bool updating() const override { return updating_; }

  Sequence call(Context& context, std::span<Sequence> arguments) const override {
    check_stack();
    convert_arguments(arguments, *signature_, name_);
    Sequence result = function_.as<Function>().call(context, arguments);
    convert(result, signature_->result, Role::result(name_));
    return result;
  }

private:
  Item function_;
  QName name_;
  bool updating_;
  std::shared_ptr<const Signature> signature_;
};

bool same_type(const SequenceType& left, const SequenceType& right) {
  return left.is_subtype_of(right) && right.is_subtype_of(left);
}

}  // namespace

void Closure::fill(std::span<Sequence> slots, std::span<Sequence> arguments) const {
  convert_arguments(arguments, procedure_.signature, procedure_.name);
  std::ranges::copy(captured_, std::ranges::move(arguments, slots.begin()).out);
}

Sequence Closure::call(Context& context, std::span<Sequence> arguments) const {
  if (&context.run() != &run_) [[unlikely]] {
    // It belongs to a module that was loaded while running, or is called from one.
    Context own(run_);
    own.updates = context.updates;
    own.in_stage = context.in_stage;
    Sequence result;
    own.locating_errors([&] { result = call(own, arguments); });
    return result;
  }
  Frame frame(context, procedure_.slot_count);
  fill(frame.slots(), arguments);
  return procedure_.value(frame);
}

bool Closure::call_later(Context& context, std::span<Sequence> arguments) const {
  if (&context.run() != &run_) {
    return false;
  }
  context.tail_call.slots.resize(arguments.size() + captured_.size());
  fill(context.tail_call.slots, arguments);
  context.tail_call.procedure = &procedure_;
  return true;
}

Item builtin_function(const BuiltinOverload& overload, const StaticContext& statics, Focus focus) {
  return function_item(make_ref<BuiltinFunction>(overload, statics, std::move(focus)));
}

Item constructor_function(QName name, Type type, const StaticContext& statics) {
  return function_item(make_ref<ConstructorFunction>(std::move(name), type, statics));
}

Item partially_applied(const Item& function, std::vector<std::optional<Sequence>> arguments) {
  return function_item(make_ref<PartialApplication>(function, std::move(arguments)));
}

Item coerce(Item function, const std::shared_ptr<const Signature>& signature) {
  // A function that is passed down a recursion must not gain a wrapper at each level.
  const Signature& own = function.as<Function>().signature();
  if (&own == signature.get() ||
      (function.type() == Type::function && same_type(own.result, signature->result) &&
       std::ranges::equal(own.parameters, signature->parameters, same_type))) {
    return function;
  }
  return function_item(make_ref<CoercedFunction>(std::move(function), signature));
}

Item lookup_function(Context& context, const QName& name, std::size_t arity,
                     const StaticContext& statics, const Focus& focus) {
  if (name.uri() == ns::xs) {
    const std::optional<Type> type = schema_type_named(name.local());
    const bool constructs = type && arity == 1 && is_cast_target(*type);
    return constructs ? constructor_function(name, *type, statics) : Item();
  }
  if (const BuiltinOverload* overload = find_builtin(name, arity)) {
    return builtin_function(*overload, statics, focus);
  }
  for (const auto& [declaration, procedure] : context.run().plan().functions) {
    if (declaration->name == name && declaration->parameters.size() == arity) {
      return function_item(make_ref<Closure>(context.run(), *procedure));
    }
  }
  return {};
}

const Closure* closure_in(const Context& context, const Item& function) {
  const auto* const closure = dynamic_cast<const Closure*>(&function.as<Function>());
  return closure != nullptr && &closure->run() == &context.run() ? closure : nullptr;
}

}  // namespace pando::eval
