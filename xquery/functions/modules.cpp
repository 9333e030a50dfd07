// fn:load-xquery-module (Functions and Operators 16.1).

#include "xquery/eval/conversion.hpp"
#include "xquery/eval/function_items.hpp"
#include "xquery/eval/plan.hpp"
#include "xquery/functions/arguments.hpp"
#include "xquery/functions/families.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/map.hpp"
#include "xquery/syntax/parse_type.hpp"

namespace pando {

namespace {

Sequence option(const Call& call, std::string_view name, std::string_view type) {
  const Sequence* found = find_option(call, name);
  Sequence value = found != nullptr ? *found : Sequence();
  if (found != nullptr) {
    eval::convert(value, parse_sequence_type(type), {name});
  }
  return value;
}

std::string string_literal(std::string_view text) {
  std::string literal = "\"";
  for (const char c : text) {
    literal += c == '"' ? "&quot;" : c == '&' ? "&amp;" : std::string(1, c);
  }
  return literal + '"';
}

/// The plan of a query that does nothing but import the module.
std::shared_ptr<const eval::Plan> compile_module(const Call& call) {
  std::string import = "import module " + string_literal(call.text(0));
  std::string_view separator = " at ";
  for (const Item& hint : option(call, "location-hints", "xs:string*")) {
    import.append(std::exchange(separator, ", ")).append(string_literal(hint.as_text()));
  }
  const eval::Plan& loading = call.context.run().plan();
  try {
    return eval::make_plan({.main = {.text = import + "; ()", .uri = call.statics.base_uri},
                            .modules = loading.text.modules,
                            .disabled_rewrites = loading.text.disabled_rewrites},
                           loading.loader);
  } catch (const Error& error) {
    raise(error.code().is(ns::err, "XQST0059") ? "FOQM0002" : "FOQM0003",
          "the module '{}' cannot be loaded: {}", excerpt(call.text(0)), error.report());
  }
}

/// The values that the options give, which must have the types that the module declares.
eval::Run::Externals externals_for(const Call& call, const ast::Program& program) {
  eval::Run::Externals externals{option(call, "context-item", "item()?").front()};
  for (const ItemType& type : program.context_item.types) {
    if (externals.context_item) {
      eval::require_match(externals.context_item, {type},
                          {.what = "the context item", .code = "FOQM0005"});
    }
  }
  const Sequence given = option(call, "variables", "map(xs:QName, item()*)");
  for (const ast::GlobalVariable& global : program.globals) {
    const bool settable = !given.empty() && global.external && global.name;
    const Sequence* value = settable ? given.front().as<Map>().find(Item(global.name)) : nullptr;
    if (value != nullptr) {
      eval::require_match(*value, global.type.value_or(SequenceType()),
                          {.what = "$", .name = &global.name, .code = "FOQM0005"});
      externals.variables.emplace_back(global.name, *value);
    }
  }
  return externals;
}

Item public_variables(eval::Run& run, std::string_view uri) {
  MapBuilder variables;
  Context context(run);
  for (const eval::Plan::Global& global : run.plan().globals) {
    const ast::GlobalVariable& declared = *global.declaration;
    if (declared.name.uri() != uri || declared.is_private) {
      continue;
    }
    try {
      variables.insert(Item(declared.name),
                       run.global(context, run.plan().global_ids.at(&declared)));
    } catch (const eval::PrologError& error) {
      throw Error(error);  // to the caller, it is an error of this call
    }
  }
  return variables.finish();
}

Item public_functions(eval::Run& run, std::string_view uri) {
  MapBuilder functions;
  for (const ast::FunctionDeclaration& function : run.plan().program().functions) {
    if (function.name.uri() != uri || function.is_private) {
      continue;
    }
    functions.insert(Item(function.name), MapBuilder().finish());
    Sequence& by_arity = *functions.find(Item(function.name));
    by_arity = Map::put(
        by_arity.front(), Item::integer(static_cast<std::int64_t>(function.parameters.size())),
        eval::function_item(make_ref<eval::Closure>(run, *run.plan().functions.at(&function))));
  }
  return functions.finish();
}

Sequence load_xquery_module(Call& call) {
  if (call.text(0).empty()) {
    raise("FOQM0001", "a module's namespace cannot be empty");
  }
  const Sequence version = option(call, "xquery-version", "xs:decimal");
  if (!version.empty() && to_double(version.front()) > 3.1) {
    raise("FOQM0006", "XQuery {} is not supported", to_text(version.front()));
  }
  option(call, "vendor-options", "map(xs:QName, item()*)");
  eval::Run& run =
      call.context.run().adopt(std::make_unique<eval::Run>(compile_module(call), call.dynamic()));
  run.externals = externals_for(call, run.plan().program());
  MapBuilder module;
  module.insert(Item::string("variables"), public_variables(run, call.text(0)));
  module.insert(Item::string("functions"), public_functions(run, call.text(0)));
  return module.finish();
}

constexpr Builtin functions[] = {
    {"fn:load-xquery-module(xs:string[, map(*)]) as map(*)", load_xquery_module, Uses::data},
};

}  // namespace

Family module_functions() {
  return functions;
}

}  // namespace pando
