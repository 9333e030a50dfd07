#include "xquery/eval/portable_function.hpp"

#include <algorithm>

#include "xquery/compile/scope.hpp"
#include "xquery/eval/function_items.hpp"
#include "xquery/eval/plan.hpp"
#include "xquery/formats/item_codec.hpp"
#include "xquery/functions/library.hpp"

namespace pando::eval {
namespace {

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

}  // namespace pando::eval
