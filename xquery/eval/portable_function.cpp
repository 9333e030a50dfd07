#include "xquery/eval/portable_function.hpp"

#include <algorithm>
#include <cmath>

#include "xquery/compile/scope.hpp"
#include "xquery/eval/function_items.hpp"
#include "xquery/eval/plan.hpp"
#include "xquery/formats/item_codec.hpp"
#include "xquery/functions/library.hpp"
#include "xquery/model/cast.hpp"

namespace pando::eval {
namespace {

/// Null unless it is a closure of this very run.
const Closure* closure_in(const Context& context, const Item& function) {
  const auto* const closure = dynamic_cast<const Closure*>(&function.as<Function>());
  return closure != nullptr && &closure->run() == &context.run() ? closure : nullptr;
}

std::vector<GlobalId> globals_of(const Plan& plan, const Procedure& procedure) {
  std::vector<GlobalId> globals;
  for (const ast::GlobalVariable* global : ast::reachable_globals(*procedure.source)) {
    globals.push_back(plan.global_ids.at(global));
  }
  std::ranges::sort(globals);
  return globals;
}

Item integer(std::ptrdiff_t number) {
  return Item::integer(number);
}

/// The number of its procedure, then the values of its globals and of what it captured.
std::optional<std::vector<Sequence>> parts_of(Context& context, const Closure& closure) {
  const Plan& plan = context.run().plan();
  const Procedure& procedure = closure.procedure();
  if (procedure.source->facts.has(ast::Effects::reads_data | ast::Effects::updates)) {
    return std::nullopt;
  }
  const auto is_it = [&procedure](const Procedure& other) { return &other == &procedure; };
  std::vector<Sequence> parts{
      integer(std::ranges::find_if(plan.procedures, is_it) - plan.procedures.begin())};
  try {
    for (const GlobalId global : globals_of(plan, procedure)) {
      parts.push_back(context.run().global(context, global));
    }
  } catch (const Error&) {
    return std::nullopt;  // it must fail only where it is used
  }
  std::ranges::copy(closure.captured(), std::back_inserter(parts));
  return parts;
}

/// Its name and its arity, if it needs nothing else.
std::optional<std::vector<Sequence>> parts_of(const Context& context, const Function& function) {
  const BuiltinOverload* const overload =
      function.name() ? find_builtin(function.name(), function.arity()) : nullptr;
  const bool is_plain = overload != nullptr && &overload->signature == &function.signature() &&
                        overload->builtin->uses == Uses::nothing &&
                        context.run().plan().text.modules.empty();
  if (!is_plain) {
    return std::nullopt;
  }
  return {{Item(overload->name), integer(std::ssize(overload->signature.parameters))}};
}

std::optional<double> constant(Context& context, const Closure& closure, const ast::Expr& expr) {
  Sequence value;
  if (expr.kind == ast::Kind::literal) {
    value = expr.as<ast::Literal>().value;
  } else if (expr.kind == ast::Kind::variable) {
    const std::vector<const ast::Variable*>& frame = closure.procedure().frame;
    const auto place = std::ranges::find(frame, expr.as<ast::VariableReference>().variable);
    value = place > frame.begin() ? closure.captured()[place - frame.begin() - 1] : Sequence();
  } else if (expr.kind == ast::Kind::global) {
    const auto& ids = context.run().plan().global_ids;
    value = context.run().global(context, ids.at(expr.as<ast::GlobalReference>().global));
  }
  const double number =
      value.size() == 1 && is_numeric(value.front().type()) ? to_double(value.front()) : NAN;
  return std::isnan(number) ? std::nullopt : std::optional(number);
}

}  // namespace

std::optional<std::string> export_function(Context& context, const Item& function) {
  if (context.in_stage) {
    return std::nullopt;
  }
  const Closure* const closure = closure_in(context, function);
  const std::optional<std::vector<Sequence>> parts =
      closure != nullptr ? parts_of(context, *closure) : parts_of(context, function.as<Function>());
  const auto is_bound_here = [](const Sequence& part) {
    return holds_any(part, Type::node) || holds_any(part, Type::function);
  };
  if (!parts || std::ranges::any_of(*parts, is_bound_here)) {
    return std::nullopt;
  }
  BatchWriter writer({}, true);
  for (const Sequence& part : *parts) {
    writer.add(part);
  }
  return writer.take();
}

Item import_function(Context& context, std::string_view exported) {
  const auto refuse = [](const std::string& /*document*/) -> Node {
    throw Malformed("a function that was sent holds a node");
  };
  const Plan& plan = context.run().plan();
  const std::vector<Sequence> parts = read_batch(exported, refuse);
  const Item& head = parts.at(0).front();
  if (head.type() == Type::qname) {
    return lookup_function(context, head.as_qname(), parts.at(1).front().as_integer(),
                           *plan.program().body->statics, {});
  }
  const Procedure& procedure = plan.procedures.at(head.as_integer());
  const std::vector<GlobalId> globals = globals_of(plan, procedure);
  const std::size_t captured = procedure.frame.size() - procedure.signature.parameters.size();
  if (parts.size() != 1 + globals.size() + captured) {
    throw Malformed("a function that was sent does not fit the query");
  }
  auto next = parts.begin() + 1;
  for (const GlobalId global : globals) {
    context.run().preset(global, *next++);
  }
  return function_item(make_ref<Closure>(context.run(), procedure, std::vector(next, parts.end())));
}

std::optional<Threshold> as_threshold(Context& context, const Item& function) {
  const Closure* const closure = closure_in(context, function);
  if (closure == nullptr || closure->arity() != 1 || !context.run().plan().is_optimized()) {
    return std::nullopt;
  }
  const Procedure& procedure = closure->procedure();
  const ast::Expr& body = *procedure.source;
  if ((body.kind != ast::Kind::value_comparison && body.kind != ast::Kind::general_comparison) ||
      !procedure.signature.parameters.front().matches(Item::double_(0)) ||
      !procedure.signature.result.matches(Item::boolean(true))) {
    return std::nullopt;
  }
  const Comparator comparator = body.as<ast::Comparison>().comparator;
  for (const std::size_t side : {0, 1}) {
    if (body[side].kind == ast::Kind::variable &&
        body[side].as<ast::VariableReference>().variable == procedure.frame.front()) {
      if (const std::optional<double> bound = constant(context, *closure, body[1 - side])) {
        return Threshold{side == 0 ? comparator : mirrored(comparator), *bound};
      }
    }
  }
  return std::nullopt;
}

}  // namespace pando::eval
