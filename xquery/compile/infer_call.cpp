#include "xquery/compile/infer_call.hpp"

#include <unordered_map>

#include "xquery/compile/scope.hpp"
#include "xquery/compile/static_type.hpp"
#include "xquery/functions/library.hpp"

namespace pando::ast {
namespace {

/// What calling a function item may do. It may also read data, but that is counted where the item
/// is made: what matters is that a stage which makes no such item, and is given none, calls none.
constexpr Effects unknown_call = Effects::new_nodes | Effects::observable;

Effects builtin_effects(const BuiltinOverload& builtin) {
  const Type result = builtin.signature.result.item.type;
  const bool gives_function =
      result == Type::function || builtin.name.is(ns::fn, "random-number-generator");
  const Effects made = gives_function ? Effects::new_functions : Effects::none;
  switch (builtin.builtin->uses) {
    case Uses::new_nodes: return Effects::new_nodes;
    case Uses::data: return made | Effects::reads_data;
    case Uses::data_for_new_nodes: return Effects::new_nodes | Effects::reads_data;
    case Uses::identity: return Effects::shows_identity;
    case Uses::functions: return made | unknown_call;
    case Uses::effects: return Effects::observable;
    case Uses::focus: return without(Effects::all, Effects::updates);
    case Uses::updates: return Effects::updates;
    default: return made;
  }
}

Effects callee_effects(const Callee& callee) {
  if (callee.declared != nullptr) {
    return callee.declared->facts.effects;
  }
  return callee.builtin != nullptr ? builtin_effects(*callee.builtin) : Effects::none;
}

Effects own_effects(const Expr& expr) {
  switch (expr.kind) {
    case Kind::call: return callee_effects(expr.as<FunctionCall>().callee);
    case Kind::function_reference:
      return Effects::new_functions | callee_effects(expr.as<FunctionReference>().callee);
    case Kind::inline_function:
    case Kind::placeholder: return Effects::new_functions;
    case Kind::dynamic_call:
      if (expr[0].facts.type == Type::map || expr[0].facts.type == Type::array) {
        return Effects::none;
      }
      return expr.as<DynamicCall>().updating ? unknown_call | Effects::updates : unknown_call;
    case Kind::convert:
      return expr.as<TypeTest>().type.item.type == Type::function ? Effects::new_functions
                                                                  : Effects::none;
    case Kind::transform: return Effects::new_nodes;
    case Kind::viewed:
    case Kind::stage: return Effects::reads_data;
    default:
      if (is_constructor(expr.kind)) {
        return Effects::new_nodes;
      }
      return is_update(expr.kind) ? Effects::updates : Effects::none;
  }
}

}  // namespace

Facts call_facts(const FunctionCall& call) {
  if (call.callee.declared != nullptr) {
    return call.callee.declared->facts;
  }
  const SequenceType& declared = call.callee.builtin->signature.result;
  const std::string_view name = called_builtin(call);
  if (name == "exactly-one" || name == "zero-or-one" || name == "one-or-more") {
    return narrowed(call[0].facts, declared);
  }
  if (name == "head" || name == "tail" || name == "subsequence" || name == "remove") {
    return narrowed(some_of(call[0].facts), declared);
  }
  if (name == "reverse" || name == "sort") {
    return repeated(call[0].facts, Occurrence::any);
  }
  if (name == "data" || name == "distinct-values") {
    return atomized(call[0].facts);
  }
  if (name == "sum" && call.operands.size() == 1 && is_decimal(call[0].facts.type)) {
    return facts_of(is_integer(call[0].facts.type) ? Type::integer : Type::decimal);
  }
  if (name == "collection") {
    Facts documents = facts_of_nodes(NodeKind::document, Occurrence::any);
    documents.ordered = true;
    documents.disjoint = true;
    return documents;
  }
  return name == "error" ? Facts() : facts_of(declared);
}

Effects effects_of(const Expr& expr) {
  Effects effects = own_effects(expr);
  for (const ExprPtr& operand : expr.operands) {
    effects = effects | operand->facts.effects;
  }
  // A transform applies its updates to its own copies.
  return expr.kind == Kind::transform ? without(effects, Effects::updates) : effects;
}

bool has_own_effects(const Expr& expr, Effects any_of) {
  return Facts{.effects = own_effects(expr)}.has(any_of);
}

void spread_effects(Program& program) {
  std::unordered_multimap<const FunctionDeclaration*, FunctionDeclaration*> callers;
  std::vector<FunctionDeclaration*> changed;
  for (FunctionDeclaration& function : program.functions) {
    function.facts.effects = function.body->facts.effects;
    changed.push_back(&function);
    for_each_subexpression(*function.body, [&](const Expr& part) {
      if (const FunctionDeclaration* callee = declared_callee(part)) {
        callers.emplace(callee, &function);
      }
    });
  }
  while (!changed.empty()) {
    const FunctionDeclaration* callee = changed.back();
    changed.pop_back();
    for (auto [entry, end] = callers.equal_range(callee); entry != end; ++entry) {
      Effects& effects = entry->second->facts.effects;
      if (without(callee->facts.effects, effects) != Effects::none) {
        effects = effects | callee->facts.effects;
        changed.push_back(entry->second);
      }
    }
  }
}

}  // namespace pando::ast
