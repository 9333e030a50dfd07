#include "xquery/compile/explain.hpp"

#include <fmt/format.h>

#include "xquery/compile/estimates.hpp"
#include "xquery/compile/infer.hpp"
#include "xquery/compile/scope.hpp"
#include "xquery/model/cast.hpp"
#include "xquery/model/limits.hpp"

namespace pando::ast {
namespace {

/// An expression that would be longer than this on one line is written as a tree.
constexpr std::size_t widest_inline = 72;

std::string written(const Variable& variable) {
  if (variable.name) {
    return "$" + variable.name.display();
  }
  return ".";
}

std::string written(const Step& step) {
  const NameTest& name = step.test.name;
  const bool principal =
      step.test.kind == (step.axis == Axis::attribute ? NodeKind::attribute : NodeKind::element);
  std::string test = step.test.to_string();
  if (principal && !step.test.annotation) {
    test = name.to_string();
  }
  if (step.axis == Axis::child || (step.axis == Axis::attribute && principal)) {
    return step.axis == Axis::child ? test : "@" + test;
  }
  return fmt::format("{}::{}", name_of_axis(step.axis), test);
}

std::string written(const Item& literal) {
  return is_text(literal.type()) ? fmt::format("{:?}", excerpt(literal.as_text()))
                                 : to_text(literal);
}

std::string bound_variables(const Expr& expr) {
  std::string names;
  for_each_bound(expr, [&names](const Variable& variable) { names += " " + written(variable); });
  return names;
}

/// The others repeat these, or what stands around them.
std::size_t shown_operands(const Expr& expr) {
  if (expr.kind == Kind::speculation || expr.kind == Kind::pairing) {
    return 2;
  }
  return expr.kind == Kind::indexed ? 1 : expr.operands.size();
}

std::string written(const Indexed& path) {
  if (path.operands.size() > 2) {
    return "by value index, where there is one";
  }
  return path.twig.is_vague() ? "by path summary, where there is one"
                              : "by path summary, where there is one, or by TwigStack if that "
                                "skips most nodes: " +
                                    path.twig.text();
}

class Explainer {
public:
  explicit Explainer(const Outlook& outlook) : outlook_(outlook) {}

  void line(std::size_t depth, std::string_view content) {
    text.append(2 * depth, ' ').append(content).push_back('\n');
  }

  void tree(const Expr& expr, std::size_t depth) {
    check_stack();
    if (const std::optional<std::string> short_form = inline_form(expr, widest_inline)) {
      return line(depth, *short_form);
    }
    line(depth, heading(expr));
    if (expr.kind == Kind::stage) {
      for (const std::string& estimate : estimates_for(expr.as<Stage>(), outlook_)) {
        line(depth + 1, estimate);
      }
    }
    for (const ExprPtr& operand : std::span(expr.operands).first(shown_operands(expr))) {
      tree(*operand, depth + 1);
    }
  }

  std::string text;

private:
  std::string heading(const Expr& expr) const {
    const std::string keyword(keyword_of(expr.kind));
    switch (expr.kind) {
      case Kind::literal: return written(expr.as<Literal>().value);
      case Kind::variable: return written(*referenced_variable(expr));
      case Kind::global: {
        const QName& name = expr.as<GlobalReference>().global->name;
        return name ? "$" + name.display() : "context";
      }
      case Kind::step: return "step " + written(expr.as<Step>());
      case Kind::path: return needs_no_sort(expr.as<Focused>()) ? "path" : "path, then sort";
      case Kind::call: return name_of_call(expr.as<FunctionCall>());
      case Kind::function_reference: {
        const auto& reference = expr.as<FunctionReference>();
        return fmt::format("{}#{}", reference.name.lexical(), reference.arity);
      }
      case Kind::instance_of:
      case Kind::treat:
      case Kind::cast:
      case Kind::convert:
      case Kind::castable: return keyword + " " + expr.as<TypeTest>().type.to_string();
      case Kind::element:
      case Kind::attribute:
        return expr.as<Constructor>().name ? keyword + " " + expr.as<Constructor>().name.display()
                                           : keyword;
      case Kind::join: {
        const Comparator comparator = expr.as<Join>().comparator;
        return fmt::format("{} join (input, key {} probe)",
                           comparator == Comparator::equal ? "hash" : "range",
                           symbol_of(comparator));
      }
      case Kind::stage:
        return fmt::format("stage {} at {}: for each document of the collection",
                           static_cast<std::uint32_t>(expr.as<Stage>().id) + 1,
                           outlook_.stage_place);
      case Kind::nth_child:
        return fmt::format("number {} under each parent", expr.as<NthChild>().position);
      case Kind::indexed: return written(expr.as<Indexed>());
      case Kind::viewed: return fmt::format("pattern {} from views", expr.as<Viewed>().site + 1);
      case Kind::speculation: return "ship $rows, and go on from those";
      case Kind::pairing:
        return fmt::format(
            "{}join on the rows' first members: broadcast the keys of a side with at most {} rows, "
            "else repartition both",
            expr.as<Pairing>().outer ? "outer " : "", Pairing::most_broadcast);
      case Kind::group_by_clause: return keyword;
      default:
        if (keyword.empty()) {
          return std::string(infix_symbol(expr));
        }
        const bool names_variables = is_clause(expr.kind) || expr.kind == Kind::inline_function;
        return names_variables ? keyword + bound_variables(expr) : keyword;
    }
  }

  static std::string name_of_call(const FunctionCall& call) {
    const std::string_view builtin = called_builtin(call);
    return std::string(builtin.empty() ? call.name.lexical() : builtin);
  }

  /// The expression as XQuery, if it has such a form and that fits.
  std::optional<std::string> inline_form(const Expr& expr, std::size_t width) const {
    const std::string_view symbol = infix_symbol(expr);
    const bool has_form = expr.operands.empty() || !symbol.empty() || expr.kind == Kind::step ||
                          expr.kind == Kind::filter || expr.kind == Kind::call ||
                          expr.kind == Kind::root || expr.kind == Kind::sequence;
    if (!has_form || width == 0) {
      return std::nullopt;
    }
    std::vector<std::string> parts;
    for (const ExprPtr& operand : expr.operands) {
      const std::optional<std::string> part = inline_form(*operand, width - 1);
      if (!part) {
        return std::nullopt;
      }
      const bool bare = infix_symbol(*operand).empty() || expr.kind == Kind::call ||
                        (expr.kind == Kind::filter && !parts.empty());
      parts.push_back(bare ? *part : "(" + *part + ")");
    }
    std::string form = joined(expr, parts);
    return form.size() <= width ? std::optional(std::move(form)) : std::nullopt;
  }

  std::string joined(const Expr& expr, const std::vector<std::string>& parts) const {
    switch (expr.kind) {
      case Kind::step: return (parts[0] == "." ? "" : parts[0] + "/") + written(expr.as<Step>());
      case Kind::filter: return fmt::format("{}[{}]", parts[0], parts[1]);
      case Kind::sequence: return fmt::format("({})", fmt::join(parts, ", "));
      case Kind::root:
      case Kind::call: return fmt::format("{}({})", heading(expr), fmt::join(parts, ", "));
      default:
        return parts.empty() ? heading(expr)
                             : fmt::to_string(fmt::join(parts, " " + heading(expr) + " "));
    }
  }

  const Outlook& outlook_;
};

}  // namespace

std::string_view infix_symbol(const Expr& expr) {
  constexpr std::string_view value_comparators[] = {"eq", "ne", "lt", "le", "gt", "ge"};
  constexpr std::string_view node_comparators[] = {"is", "", "<<", "", ">>"};
  switch (expr.kind) {
    case Kind::range: return "to";
    case Kind::or_: return "or";
    case Kind::and_: return "and";
    case Kind::general_comparison: return symbol_of(expr.as<Comparison>().comparator);
    case Kind::value_comparison:
      return value_comparators[static_cast<int>(expr.as<Comparison>().comparator)];
    case Kind::node_comparison:
      return node_comparators[static_cast<int>(expr.as<Comparison>().comparator)];
    case Kind::arithmetic: return symbol_of(expr.as<Arithmetic>().op);
    case Kind::concatenate: return "||";
    case Kind::union_: return "union";
    case Kind::intersect: return "intersect";
    case Kind::except: return "except";
    default: return {};
  }
}

std::string_view name_of_axis(Axis axis) {
  return axis_names[static_cast<int>(axis)];
}

std::string_view keyword_of(Kind kind) {
  switch (kind) {
    case Kind::sequence: return "sequence";
    case Kind::context_item: return "absent focus";
    case Kind::negate: return "minus";
    case Kind::unary_plus: return "plus";
    case Kind::string_constructor: return "string constructor";
    case Kind::root: return "root";
    case Kind::simple_map: return "map each";
    case Kind::filter: return "filter";
    case Kind::if_: return "if";
    case Kind::switch_: return "switch";
    case Kind::typeswitch: return "typeswitch";
    case Kind::try_: return "try";
    case Kind::flwor: return "flwor";
    case Kind::for_clause: return "for";
    case Kind::let_clause: return "let";
    case Kind::window_clause: return "window";
    case Kind::where_clause: return "where";
    case Kind::group_by_clause: return "group by";
    case Kind::order_by_clause: return "order by";
    case Kind::count_clause: return "count";
    case Kind::instance_of: return "instance of";
    case Kind::treat: return "treat as";
    case Kind::cast: return "cast as";
    case Kind::castable: return "castable as";
    case Kind::inline_function: return "function";
    case Kind::dynamic_call: return "dynamic call";
    case Kind::placeholder: return "?";
    case Kind::map: return "map";
    case Kind::square_array:
    case Kind::curly_array: return "array";
    case Kind::lookup: return "lookup";
    case Kind::document: return "document";
    case Kind::element: return "element";
    case Kind::attribute: return "attribute";
    case Kind::text: return "text";
    case Kind::comment: return "comment";
    case Kind::processing_instruction: return "processing-instruction";
    case Kind::namespace_: return "namespace";
    case Kind::insert: return "insert";
    case Kind::delete_: return "delete";
    case Kind::replace_node: return "replace node";
    case Kind::replace_value: return "replace value";
    case Kind::rename: return "rename";
    case Kind::transform: return "copy";
    case Kind::convert: return "convert to";
    case Kind::document_order: return "sort into document order";
    case Kind::invariant: return "invariant, computed once";
    default: return {};
  }
}

std::string explain(const Program& program, const Outlook& outlook) {
  Explainer explainer(outlook);
  for (const GlobalVariable& global : program.globals) {
    if (global.value) {
      explainer.line(0, global.name ? "variable $" + global.name.display() : "context item");
      explainer.tree(*global.value, 1);
    }
  }
  for (const FunctionDeclaration& function : program.functions) {
    explainer.line(
        0, fmt::format("function {}#{}", function.name.display(), function.parameters.size()));
    explainer.tree(*function.body, 1);
  }
  explainer.tree(*program.body, 0);
  for (const std::string& route : routes_for(program, outlook)) {
    explainer.line(0, route);
  }
  return std::move(explainer.text);
}

}  // namespace pando::ast
