#pragma once

#include <span>
#include <unordered_map>

#include "xquery/syntax/module.hpp"

namespace pando::compile {

/// The functions and global variables of a program, and which module may see which.
class Declarations {
public:
  /// Raises XQST0034 or XQST0049 if two clash. `externals` need no declaration.
  Declarations(ast::Program& program, std::span<const syntax::Module> modules,
               std::span<const QName> externals);

  /// What a name means where it is used; else XPST0008 or XPST0017.
  ast::GlobalVariable& variable(const QName& name, ast::Position used);
  ast::Callee function(const QName& name, std::size_t arity, ast::Position used) const;

private:
  template <class Declaration>
  using Index = std::unordered_map<QName, std::vector<Declaration*>>;

  void add(ast::FunctionDeclaration& function);
  void add(ast::GlobalVariable& variable);
  template <class Declaration>
  bool visible(const Declaration& declaration, std::uint32_t module) const;
  template <class Declaration>
  bool clash(const Declaration& one, const Declaration& other) const;
  [[noreturn]] void no_function(const QName& name, std::size_t arity, ast::Position used) const;

  ast::Program& program_;
  std::span<const syntax::Module> modules_;
  std::span<const QName> externals_;
  Index<ast::FunctionDeclaration> functions_;
  Index<ast::GlobalVariable> variables_;
};

}  // namespace pando::compile
