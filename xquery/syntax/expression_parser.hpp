#pragma once

#include <unordered_map>

#include "xquery/syntax/program.hpp"
#include "xquery/syntax/type_parser.hpp"

namespace pando::syntax {

/// The prolog's settings that the parser applies itself, and that no later pass needs.
struct ParserDefaults {
  bool preserve_boundary_space = false;
  bool empty_greatest = false;
};

enum class Precedence : std::uint8_t;
struct Operator;

/// Parses the expressions of one module by recursive descent. A method that is named for a
/// construct is called with the cursor on its first token.
class ExpressionParser {
public:
  ExpressionParser(Scanner& scanner, NameParser& names, TypeParser& types, Nesting& nesting,
                   const ParserDefaults& defaults, ast::Program& program, std::uint32_t module);

  ast::ExprPtr expr();
  ast::ExprPtr expr_single();
  /// `{ ... }`, which may be empty.
  ast::ExprPtr enclosed_expr();
  /// A function's `($a as T, ...)`.
  std::vector<ast::Variable*> parameters();

  ast::Position position(Offset offset) const { return {module_, offset}; }

private:
  using ExprPtr = ast::ExprPtr;
  using Kind = ast::Kind;
  using Bindings = std::vector<NamespaceBinding>;

  template <class T = ast::Expr, class... Operands>
  std::unique_ptr<T> make(Kind kind, Offset at, Operands... operands) const {
    auto made = std::make_unique<T>(kind, position(at), &names_.statics());
    made->operands.reserve(sizeof...(operands));
    (made->operands.push_back(std::move(operands)), ...);
    return made;
  }
  /// Takes the next token, and makes an expression that stands there.
  template <class T = ast::Expr>
  std::unique_ptr<T> begin(Kind kind) {
    return make<T>(kind, in_.take().at);
  }

  // operators.cpp
  ExprPtr keyword_expr();
  ExprPtr binary(Precedence lowest);
  ExprPtr apply(const Operator& op, ExprPtr left);
  ExprPtr type_operator(Kind kind, Offset at, ExprPtr operand);
  ExprPtr arrow(ExprPtr argument);
  ExprPtr unary();
  ExprPtr value_expr();
  ExprPtr validate();
  ExprPtr extension();

  // paths.cpp
  ExprPtr path();
  ExprPtr path_start();
  bool at_step();
  ExprPtr descendants_or_self(ExprPtr input, Offset at);
  ExprPtr step();
  ExprPtr axis_step();
  ast::Axis axis();
  ExprPtr predicate();
  ExprPtr postfix(ExprPtr input);
  ExprPtr lookup(ExprPtr input);

  // primaries.cpp
  ExprPtr primary();
  ExprPtr named_primary();
  ExprPtr literal();
  ExprPtr constant(Item value, Offset at) const;
  ExprPtr string_constant(std::string_view text, Offset at) const;
  ExprPtr variable_reference();
  ExprPtr reference_to(QName name, Offset at) const;
  ExprPtr parenthesized();
  ExprPtr function_call(ExprPtr first_argument = nullptr);
  ExprPtr dynamic_call(ExprPtr function, ExprPtr first_argument = nullptr);
  void arguments(ast::Expr& call, ExprPtr first_argument);
  ExprPtr function_reference();
  ExprPtr inline_function();
  ast::Variable* new_variable(QName name, Offset at);
  ast::Variable* variable();
  ast::Variable* typed_variable();

  // flwor.cpp
  ExprPtr flwor();
  bool clauses(ast::Expr& flwor);
  void add_clause(ast::Expr& parent, ExprPtr clause);
  ExprPtr for_binding();
  ExprPtr let_binding();
  ExprPtr window_clause();
  ExprPtr window_condition(ast::WindowClause::Boundary& boundary);
  void check_distinct(const ast::WindowClause& window);
  ExprPtr group_by_clause(ast::Expr& flwor);
  ExprPtr order_by_clause();
  std::shared_ptr<const Collation> collation();
  ExprPtr quantified();

  // conditionals.cpp
  ExprPtr condition();
  ExprPtr if_expr();
  ExprPtr switch_expr();
  ExprPtr typeswitch();
  ExprPtr try_catch();

  // constructors.cpp
  ExprPtr computed_constructor();
  ExprPtr named_constructor(Kind kind);
  ExprPtr map_constructor();
  ExprPtr square_array();
  ExprPtr string_constructor();

  // direct_constructors.cpp
  ExprPtr direct_constructor();
  ExprPtr direct_comment(Offset at);
  ExprPtr direct_instruction(Offset at);
  ExprPtr direct_element(Offset at);
  Token tag_name(std::string_view what);
  Bindings declarations_ahead();
  void enter_scope(const Bindings& declarations);
  void charge_for(const Bindings& copied);
  void attributes(ast::Expr& element);
  bool attribute_value(ast::Expr& attribute);
  std::string attribute_text(char quote);
  void add_declaration(Bindings& declarations, const Token& name, std::string uri);
  void element_content(ast::Expr& element, const Token& name);
  void element_text(ast::Expr& element);
  bool take_escape(std::string& out);
  void end_tag(const Token& start_name);

  // updates.cpp
  ExprPtr insert();
  ExprPtr delete_();
  ExprPtr replace();
  ExprPtr rename();
  ExprPtr copy_modify();
  ExprPtr transform_with(Offset at, ExprPtr source);
  ExprPtr invoke_updating();

  // locations.cpp
  ExprPtr qualified_path();
  void qualify(ExprPtr& expr, const std::string& qualifier, bool has_outer_focus);
  ExprPtr replicate();
  template <class... Operands>
  ExprPtr call_of(QName function, Offset at, Operands... operands) const;

  Scanner& in_;
  NameParser& names_;
  TypeParser& types_;
  Nesting& nesting_;
  const ParserDefaults& defaults_;
  ast::Program& program_;
  std::uint32_t module_;

  /// The xmlns attributes of the direct elements around the cursor, without the hidden ones.
  Bindings enclosing_declarations_;
  /// Past this, no start tag declares a namespace.
  Offset last_xmlns_ = 0;
  /// Whether a start tag is being read only for its xmlns attributes.
  bool skimming_ = false;
  /// What each start tag that has been skimmed declares.
  std::unordered_map<Offset, Bindings> skimmed_;
  std::size_t binding_bytes_ = 0;
};

}  // namespace pando::syntax
