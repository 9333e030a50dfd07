// A module as a whole, and the declarations of its prolog that hold expressions (XQuery 4.15-4.19).

#include "xquery/syntax/module.hpp"

#include "xquery/syntax/annotations.hpp"
#include "xquery/syntax/setup_parser.hpp"
#include "xquery/syntax/source_text.hpp"

namespace pando::syntax {
namespace {

class ModuleParser {
public:
  /// Parses the last of the program's modules, with the last of its static contexts.
  explicit ModuleParser(ast::Program& program)
      : program_(program),
        index_(static_cast<std::uint32_t>(program.modules.size() - 1)),
        statics_(program.contexts.back()),
        in_(program.modules.back()) {}

  Module parse() && {
    SetupParser setup(in_, names_, statics_, defaults_, module_, index_);
    setup.parse();
    check_role();
    while (at_declaration()) {
      declaration();
    }
    if (setup.at_declaration()) {
      in_.fail(in_.peek().at, "this must come before all variables, functions and options");
    }
    if (!is_library()) {
      program_.body = expressions_.expr();
    }
    in_.finish(is_library() ? "a declaration" : "an operator or the end of the query");
    return std::move(module_);
  }

private:
  bool is_library() const { return index_ != 0; }

  void check_role() {
    if (!is_library() && !module_.target_namespace.empty()) {
      in_.fail(0, "this is a library module, which can be imported but not run");
    }
    if (is_library() && module_.target_namespace.empty()) {
      in_.raise_at(0, Error("XQST0059", "an imported module must start with 'module namespace'"));
    }
  }

  bool at_declaration() {
    return in_.at("declare") &&
           in_.after(in_.peek())
               .is_one_of({"function", "variable", "%", "updating", "context", "option"});
  }

  void declaration() {
    const Nesting::Level level(nesting_);
    in_.expect("declare");
    if (in_.at("context")) {
      context_item();
    } else if (in_.accept("option")) {
      option();
    } else {
      const Annotations annotations = parse_annotations(in_, names_);
      if (in_.choose("function", "variable")) {
        function(annotations);
      } else {
        variable(annotations);
      }
    }
    in_.expect(";");
  }

  void function(const Annotations& annotations) {
    annotations.check(in_, Annotated::function);
    const Offset at = in_.peek().at;
    ast::FunctionDeclaration declared{.name = names_.function_name(),
                                      .at = expressions_.position(at),
                                      .parameters = expressions_.parameters(),
                                      .is_private = annotations.is_private,
                                      .updating = annotations.updating};
    check_function_name(declared.name, at);
    if (declared.updating && in_.at("as")) {
      in_.reject(in_.peek().at, "XUST0028", "an updating function cannot have a result type");
    }
    declared.result = types_.type_declaration().value_or(SequenceType{});
    if (in_.accept("external")) {
      in_.reject(at, "XPST0017", "there is no external function {}",
                 excerpt(declared.name.display()));
    } else {
      declared.body = expressions_.enclosed_expr();
    }
    program_.functions.push_back(std::move(declared));
  }

  void check_function_name(const QName& name, Offset at) {
    if (name.uri().empty()) {
      in_.reject(at, "XQST0060", "the function {} must be in a namespace", excerpt(name.local()));
    } else if (is_reserved_namespace(name.uri())) {
      in_.reject(at, "XQST0045", "the namespace {} is reserved; name the function local:{}",
                 name.uri(), excerpt(name.local()));
    }
    check_target_namespace(name, at);
  }

  void check_target_namespace(const QName& name, Offset at) {
    if (is_library() && name.uri() != module_.target_namespace) {
      in_.reject(at, "XQST0048", "{} is not in this module's namespace, '{}'",
                 excerpt(name.display()), excerpt(module_.target_namespace));
    }
  }

  void variable(const Annotations& annotations) {
    annotations.check(in_, Annotated::variable);
    const Offset at = in_.peek().at;
    ast::GlobalVariable declared{.name = names_.variable_name(),
                                 .at = expressions_.position(at),
                                 .type = types_.type_declaration(),
                                 .is_private = annotations.is_private};
    check_target_namespace(declared.name, at);
    declared.external = in_.accept("external");
    declared.value = initializer(declared.external);
    program_.globals.push_back(std::move(declared));
  }

  ast::ExprPtr initializer(bool external) {
    if (in_.accept(":=")) {
      return expressions_.expr_single();
    }
    if (!external) {
      in_.expected("':=' or 'external'");
    }
    return nullptr;
  }

  void context_item() {
    const Offset at = in_.take().at;
    in_.expect("item");
    if (std::exchange(has_context_item_, true)) {
      in_.reject(at, "XQST0099", "a module may declare the context item only once");
    }
    ast::ContextItemDeclaration& declared = program_.context_item;
    if (in_.accept("as")) {
      if (declared.types.empty() && !declared.value) {
        declared.at = expressions_.position(at);
      }
      declared.types.push_back(types_.item_type());
    }
    const bool external = in_.accept("external");
    ast::ExprPtr value = initializer(external);
    if (!is_library()) {
      declared.at = expressions_.position(at);
      declared.external = external;
      declared.value = std::move(value);
    } else if (value) {
      in_.reject(at, "XQST0113", "a library module cannot give the context item a value");
    }
  }

  void option() {
    const Offset at = in_.peek().at;
    module_.options.push_back({.name = names_.name("the name of an option", ns::xquery),
                               .value = in_.take_string("the option's value in quotes"),
                               .at = expressions_.position(at)});
  }

  ast::Program& program_;
  std::uint32_t index_;
  StaticContext& statics_;
  Scanner in_;
  Module module_{.statics = &statics_};
  ParserDefaults defaults_;
  NameParser names_{in_, statics_};
  Nesting nesting_{in_};
  TypeParser types_{in_, names_, nesting_};
  ExpressionParser expressions_{in_, names_, types_, nesting_, defaults_, program_, index_};
  bool has_context_item_ = false;
};

}  // namespace

Module parse_module(const ModuleText& text, const std::vector<NamespaceBinding>& namespaces,
                    ast::Program& program) {
  program.modules.push_back(prepare(text));
  StaticContext& statics = program.contexts.emplace_back();
  statics.base_uri = text.uri;
  statics.namespaces = predeclared_namespaces();
  statics.namespaces.insert(statics.namespaces.end(), namespaces.begin(), namespaces.end());
  return ModuleParser(program).parse();
}

}  // namespace pando::syntax
