#include "xquery/compile/declarations.hpp"

#include <algorithm>

#include "xquery/compile/static_error.hpp"
#include "xquery/functions/library.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/spelling.hpp"
#include "xquery/syntax/type_parser.hpp"

namespace pando::compile {
namespace {

template <class Declaration>
std::span<Declaration* const> named(
    const std::unordered_map<QName, std::vector<Declaration*>>& index, const QName& name) {
  const auto found = index.find(name);
  return found == index.end() ? std::span<Declaration* const>() : found->second;
}

std::optional<Type> constructed_type(const QName& name) {
  const std::optional<Type> type = syntax::schema_type(name);
  return type && is_cast_target(*type) ? type : std::nullopt;
}

}  // namespace

Declarations::Declarations(ast::Program& program, std::span<const syntax::Module> modules,
                           std::span<const QName> externals)
    : program_(program), modules_(modules), externals_(externals) {
  for (ast::FunctionDeclaration& function : program.functions) {
    add(function);
  }
  for (ast::GlobalVariable& variable : program.globals) {
    add(variable);
  }
}

template <class Declaration>
bool Declarations::visible(const Declaration& declaration, std::uint32_t module) const {
  if (declaration.at.module == module) {
    return true;
  }
  const std::string& home = modules_[declaration.at.module].target_namespace;
  return !declaration.is_private &&
         std::ranges::count(modules_[module].imports, home, &syntax::Import::target_namespace) > 0;
}

/// Whether some module sees both. Whoever imports a namespace sees all that is public in it.
template <class Declaration>
bool Declarations::clash(const Declaration& one, const Declaration& other) const {
  const auto exported = [](const Declaration& it) { return it.at.module != 0 && !it.is_private; };
  return visible(one, other.at.module) || visible(other, one.at.module) ||
         (exported(one) && exported(other));
}

void Declarations::add(ast::FunctionDeclaration& function) {
  const std::size_t arity = function.parameters.size();
  std::vector<ast::FunctionDeclaration*>& namesakes = functions_[function.name];
  const bool taken = std::ranges::any_of(namesakes, [&](const ast::FunctionDeclaration* other) {
    return other->parameters.size() == arity && clash(function, *other);
  });
  if (taken || find_builtin(function.name, arity)) {
    raise_at(program_, function.at, "XQST0034", "the function {}#{} is already declared",
             excerpt(function.name.display()), arity);
  }
  namesakes.push_back(&function);
}

void Declarations::add(ast::GlobalVariable& variable) {
  std::vector<ast::GlobalVariable*>& namesakes = variables_[variable.name];
  if (std::ranges::any_of(namesakes, [&](const auto* other) { return clash(variable, *other); })) {
    raise_at(program_, variable.at, "XQST0049", "the variable ${} is already declared",
             excerpt(variable.name.display()));
  }
  namesakes.push_back(&variable);
}

ast::GlobalVariable& Declarations::variable(const QName& name, ast::Position used) {
  const auto namesakes = named(variables_, name);
  for (ast::GlobalVariable* candidate : namesakes) {
    if (visible(*candidate, used.module)) {
      return *candidate;
    }
  }
  if (used.module == 0 && std::ranges::count(externals_, name) > 0) {
    program_.globals.push_back({.name = name, .at = used, .external = true});
    return *variables_[name].emplace_back(&program_.globals.back());
  }
  raise_at(program_, used, "XPST0008", "the variable ${} is {}", excerpt(name.display()),
           namesakes.empty() ? "not declared" : "private, or its module is not imported");
}

ast::Callee Declarations::function(const QName& name, std::size_t arity, ast::Position used) const {
  for (ast::FunctionDeclaration* candidate : named(functions_, name)) {
    if (candidate->parameters.size() == arity && visible(*candidate, used.module)) {
      return {.declared = candidate};
    }
  }
  if (const std::optional<Type> type = constructed_type(name); type && arity == 1) {
    return {.constructor = type};
  }
  if (const BuiltinOverload* builtin = find_builtin(name, arity)) {
    return {.builtin = builtin};
  }
  no_function(name, arity, used);
}

void Declarations::no_function(const QName& name, std::size_t arity, ast::Position used) const {
  const std::string shown = excerpt(name.uri() == ns::fn ? name.lexical() : name.display());
  const auto namesakes = named(functions_, name);
  std::string arities = constructed_type(name) ? "1" : builtin_arities(name);
  for (const ast::FunctionDeclaration* candidate : namesakes) {
    if (candidate->parameters.size() == arity) {
      raise_at(program_, used, "XPST0017",
               "the function {}#{} is private, or its module is not imported", shown, arity);
    }
    arities += fmt::format("{}{}", arities.empty() ? "" : " or ", candidate->parameters.size());
  }
  if (arities.empty()) {
    std::vector<std::string> known = builtin_names();
    for (const ast::FunctionDeclaration& declared : program_.functions) {
      known.emplace_back(declared.name.lexical());
    }
    raise_at(program_, used, "XPST0017", "there is no function {}(){}", shown,
             did_you_mean(name.uri() == ns::fn ? name.local() : name.lexical(), known));
  }
  raise_at(program_, used, "XPST0017", "{}() takes {} argument{}, not {}", shown, arities,
           arities == "1" ? "" : "s", arity);
}

}  // namespace pando::compile
